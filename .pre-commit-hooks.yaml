- id: polyan
  name: polyan
  description: Reports indexes, slice bounds, divisors, shifts and sizes that make Go panic.
  entry: polyan
  language: golang
  types: [go]
  exclude: (^|/)(testdata|vendor)/
  require_serial: true # polyan uses all cores, and analyses each package once for all its files
