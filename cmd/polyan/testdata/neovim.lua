-- Drives polyan lsp through Neovim's own client, on a buffer that is never saved.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), what .. ': ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function diagnostics(what, count, line)
  await(what, function()
    local all = vim.diagnostic.get(0)
    return #all == count and (count == 0 or all[1].lnum == line)
  end)
  return vim.diagnostic.get(0)[1]
end

local function set_line(index, text) vim.api.nvim_buf_set_lines(0, index, index + 1, true, { text }) end

local function line(index) return vim.api.nvim_buf_get_lines(0, index, index + 1, true)[1] end

local function ask(client, method, row, character)
  local at = { line = row, character = character }
  local responses = assert(vim.lsp.buf_request_sync(0, method, {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = at,
    range = { start = at, ['end'] = at },
    context = { diagnostics = {} },
  }, 60000))
  return responses[client].result
end

local function act(client, row, wanted)
  local actions = ask(client, 'textDocument/codeAction', row, 0)
  for _, action in ipairs(actions) do
    if wanted(action) then return vim.lsp.util.apply_workspace_edit(action.edit, 'utf-16') end
  end
  error('no such action among ' .. vim.inspect(actions))
end

local function steps()
  local exit_code
  local client = vim.lsp.start_client({
    name = 'polyan',
    cmd = { 'polyan', 'lsp' },
    root_dir = vim.fn.getcwd(),
    on_exit = function(code) exit_code = code end,
  })
  vim.lsp.buf_attach_client(0, client)
  await('start', function() return vim.lsp.get_client_by_id(client).initialized end)

  local proof = ask(client, 'textDocument/hover', 4, 23).contents.value
  assert(proof:find('index: proved', 1, true) and proof:find('known: [^\n]*i < len%(s%)'), proof)

  local weak = '\tfor i := 0; i <= len(s); i++ {'
  set_line(3, weak)
  local found = diagnostics('a weak loop', 1, 4)
  assert(line(4):sub(found.col + 1, found.end_col) == 's[i]', vim.inspect(found))
  assert(found.source == 'polyan' and found.message:find('out of range'), vim.inspect(found))

  set_line(6, '\treturn sum +')
  assert(ask(client, 'textDocument/hover', 4, 23) == nil, 'a verdict on code that does not compile')
  set_line(6, '\treturn sum')

  act(client, 4, function(action) return action.title:find('^Ignore') end)
  assert(line(4):find('^\t\t//polyan:ignore '), line(4))
  diagnostics('ignored', 0)
  vim.api.nvim_buf_set_lines(0, 4, 5, true, {})
  diagnostics('no longer ignored', 1, 4)

  act(client, 4, function(action) return not action.title:find('^Ignore') end)
  assert(line(3) == weak:gsub('<=', '<'), line(3))
  diagnostics('fixed', 0)

  vim.lsp.stop_client(client)
  await('exit', function() return exit_code == 0 end)
end

local ok, failure = xpcall(steps, debug.traceback)
io.stdout:write(ok and 'all steps passed\n' or failure .. '\n')
vim.cmd(ok and 'qall!' or 'cquit!')
