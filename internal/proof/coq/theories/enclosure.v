(* The ranges and the models of some nodes, on a box. *)

Definition enclosure := PositiveMap.t (range * model).
Definition look (e : enclosure) i := match PositiveMap.find i e with Some x => x | None => (I.whole, ([], I.whole)) end.
Definition range_of e i := fst (look e i).
Definition model_of e i := snd (look e i).

Definition form_range e f := let 'Form c l := f in fold_right (fun x X => rational (snd x) *' range_of e (fst x) +' X) (rational c) l.
Definition form_model e f :=
  let 'Form c l := f in fold_right (fun x => plus_model (scale_model (rational (snd x)) (model_of e (fst x)))) (fixed (rational c)) l.

Section Nodes.
Variables (g : graph) (known : list fact).

Definition knows_of r i := knows known (Fact r (form_of g i)).
Definition is_difference a b d := same_form (form_of g d) (difference (form_of g a) (form_of g b)).

(* The k and c for which f = k * h + c. *)
Definition proportion f h :=
  match f, h with
  | Form _ ((_, a) :: _), Form _ ((_, b) :: _) => do c <- as_constant (plus_multiple f (- (a / b)) h); Some ((a / b)%Q, c)
  | _, _ => None
  end.

(* What a fact says of a node that is a multiple of it, plus a constant. *)
Definition limit i (x : fact) : range :=
  let (r, h) := x in
  match match proportion (form_of g i) h with None => proportion (atom i) h | found => found end, r with
  | Some (k, c), (NonNegative | Positive) => if knows known x then rational k *' nonnegative +' rational c else I.whole
  | Some (k, c), Null => if knows known x then rational c else I.whole
  | _, _ => I.whole
  end.

(* The range of an operand, within the domain of its function if it is known to be. *)
Definition operand e f a : range :=
  let X := range_of e a in
  match f with
  | Sqrt => if knows_of NonNegative a then I.meet X nonnegative else X
  | Ln => if knows_of Positive a then if has_sign false (I.neg X) then I.empty else I.meet X nonnegative else X
  | Inv => if has_sign false X &&& has_sign false (I.neg X) &&& knows_of NonNull a then I.empty else X
  | _ => X
  end.

(* The range of w / u, where that is plain from the nodes. *)
Definition cofactor e w u :=
  match proportion (form_of g w) (form_of g u), node_at g w with
  | Some (k, c), _ => need Qeq_bool c 0; Some (rational k)
  | _, Some (Power a n) => need (a =? u)%positive; Some (power (range_of e u) (pred (Pos.to_nat n)))
  | _, Some (Product a b) => if (a =? u)%positive then Some (range_of e b) else need (b =? u)%positive; Some (range_of e a)
  | _, _ => None
  end.

(* A logarithm has no bound near 0, but its product with its operand has. *)
Definition entropy e w l : option range :=
  match node_at g l with
  | Some (Apply Ln u) =>
    let U := range_of e u in
    need negb (has_sign true U) &&& knows_of Positive u;
    do K <- cofactor e w u; Some (K *' from (I.neg (integer 2 *' root U)) (U *' (U -' integer 1)))
  | _ => None
  end.

Definition or_whole (X : option range) := match X with Some X => X | None => I.whole end.

Definition node_range e i n : range :=
  match n with
  | Input _ => range_of e i
  | HalfTurn => I.pi prec
  | Sum f => form_range e f
  | Product a b => I.meet (range_of e a *' range_of e b) (I.meet (or_whole (entropy e a b)) (or_whole (entropy e b a)))
  | Quotient a b =>
    unless_empty (operand e Inv b) (fun Y =>
      if negb (is_smooth Inv Y) &&& knows_of NonNull b then range_of e a *' I.invnz prec Y else over (range_of e a) Y)
  | Power a n => power (range_of e a) (Pos.to_nat n)
  | Maximum absolute a b _ =>
    let X := greater (range_of e a) (range_of e b) in
    if absolute &&& same_form (form_of g b) (multiple (-1) (form_of g a)) then I.meet X nonnegative else X
  | Apply f a =>
    unless_empty (operand e f a) (fun X =>
      if function_beq f Ln &&& negb (has_sign true X) &&& knows_of Positive a then I.lower_extent (image Ln (top X)) else image f X)
  | Remainder f n a u => remainders f n (range_of e a) (operand e f u)
  end.

Definition node_model order e i n X : model :=
  match n with
  | Input _ => model_of e i
  | Sum f => form_model e f
  | Product a b => times_model order (model_of e a) (model_of e b)
  | Quotient a b => times_model order (model_of e a) (compose order Inv (model_of e b) (operand e Inv b))
  | Power a n => power_model order (model_of e a) n
  | Maximum _ a b d => if is_difference a b d then max_model (model_of e a) (model_of e b) (range_of e d) else flat X
  | Apply f a => compose order f (model_of e a) (operand e f a)
  | HalfTurn | Remainder _ _ _ _ => flat X
  end.

(* Each node comes with the facts that limit it. Those in [flats] are better off without their polynomials.
   The result is None if no point meets the facts. *)
Fixpoint enclose_nodes order flats (scope : list (positive * list fact)) e : option enclosure :=
  match scope with
  | [] => Some e
  | (i, limits) :: scope =>
    let n := match node_at g i with Some n => n | None => Sum (atom i) end in
    let X := fold_right (fun x => I.meet (limit i x)) (I.meet I.whole (node_range e i n)) limits in
    need negb (I.is_empty X);
    let entry :=
      match order with
      | O => (X, ([], I.whole))
      | _ =>
        let m := node_model order e i n X in
        let Y := I.meet X (model_range m) in (Y, if some (Pos.eqb i) flats then flat Y else m)
      end in
    need negb (I.is_empty (fst entry)); enclose_nodes order flats scope (PositiveMap.add i entry e)
  end.

Fixpoint enclose_box k (box : list (positive * side)) : enclosure :=
  match box with
  | [] => PositiveMap.empty _
  | (i, s) :: box =>
    let parts := [@Const intervals (rational (middle s)); monomial intervals k (rational (radius s))] in
    PositiveMap.add i (from (rational (fst s)) (rational (snd s)), (parts, I.zero)) (enclose_box (S k) box)
  end.

Definition enclose order flats scope box := enclose_nodes order flats scope (enclose_box 0 box).

Definition form_has_sign order flats degree scope box strict f :=
  match enclose order flats scope box with
  | Some e => has_sign strict (form_range e f) ||| (0 <? order)%nat &&& model_has_sign strict (length box) degree (form_model e f)
  | None => true
  end.

Variables (v : positive -> R) (inputs : list R) (box : list (positive * side)).
Hypotheses (fit : fits v inputs g) (facts : Forall (is_so v) known) (in_box : forall i s, In (i, s) box -> inside s (v i)).

Let t := coordinate v box.
Let cube : forall k, -1 <= t k <= 1 := coordinate_in_cube v box in_box.
Definition encloses_all e := forall i, within (range_of e i) (v i) /\ models t (model_of e i) (v i).

Lemma knows_of_ok r i : knows_of r i = true -> related r (v i).
Proof. intros K%(knows_ok v _ _ _ facts). now rewrite (form_of_ok _ _ _ fit) in K. Qed.

Lemma is_difference_ok a b d : is_difference a b d = true -> v d = v a - v b.
Proof. intros E%(same_form_ok v). now rewrite difference_ok, !(form_of_ok _ _ _ fit) in E. Qed.

Lemma proportion_ok f h k c : proportion f h = Some (k, c) -> value v f = Q2R k * value v h + Q2R c.
Proof.
  unfold proportion. intros H. succeeded. apply (as_constant_ok v) in Heqo. rewrite plus_multiple_ok, Q2R_opp in Heqo. lra.
Qed.

Lemma limit_ok i x : within (limit i x) (v i).
Proof.
  destruct x as [r h]. unfold limit. set (p := match proportion _ _ with None => _ | _ => _ end).
  destruct p as [[k c]|] eqn:P; [|apply whole_ok]. assert (E : v i = Q2R k * value v h + Q2R c).
  { unfold p in P. destruct (proportion (form_of g i) h) eqn:F; [rewrite P in F; clear P; rename F into P|];
      apply proportion_ok in P; now rewrite ?(form_of_ok _ _ _ fit), ?atom_ok in P. }
  destruct (knows known (Fact r h)) eqn:K; [apply (knows_ok v _ _ _ facts) in K|]; destruct r; try apply whole_ok; rewrite E; cbn in K.
  1-2: assert (within nonnegative (value v h)) by (apply nonnegative_ok; lra); auto with values.
  rewrite K. encloses.
Qed.

Section Enclosed.
Variable e : enclosure.
Hypothesis so_far : encloses_all e.

Lemma range_of_ok i : within (range_of e i) (v i). Proof. apply so_far. Qed.
Lemma model_of_ok i : models t (model_of e i) (v i). Proof. apply so_far. Qed.
Hint Resolve range_of_ok model_of_ok : values.

Lemma form_range_ok f : within (form_range e f) (value v f).
Proof. destruct f as [c l]. cbn [form_range value]. induction l as [|[i k] l IH]; cbn [fold_right total fst snd]; encloses. Qed.

Lemma form_model_ok f : models t (form_model e f) (value v f).
Proof.
  pose proof (plus_model_ok t). pose proof (scale_model_ok t). pose proof (fixed_ok t).
  destruct f as [c l]. cbn [form_model value]. induction l as [|[i k] l IH]; cbn [fold_right total fst snd]; encloses.
Qed.

Lemma sign_of_ok s i : has_sign s (range_of e i) = true -> signed s (v i).
Proof. apply has_sign_ok, range_of_ok. Qed.

Lemma opposite_sign_of_ok s i : has_sign s (I.neg (range_of e i)) = true -> signed s (- v i).
Proof. apply has_sign_ok, neg_ok, range_of_ok. Qed.

Ltac tested := succeeded; repeat match goal with H : _ = true |- _ =>
  apply knows_of_ok in H || apply sign_of_ok in H || apply opposite_sign_of_ok in H || apply Peqb_true_eq in H
  || apply RMicromega.Qeq_true in H || apply internal_function_dec_bl in H end; cbn [related signed] in *; subst.

Lemma operand_ok f a : within (operand e f a) (v a).
Proof.
  destruct f; cbn [operand]; repeat match goal with |- context [if ?b then _ else _] => destruct b eqn:? end;
    try apply range_of_ok; tested; try (exfalso; lra); (apply meet_ok; [apply range_of_ok | apply nonnegative_ok; lra]).
Qed.

Lemma cofactor_ok w u K : cofactor e w u = Some K -> exists k, within K k /\ v w = k * v u.
Proof.
  unfold cofactor. intros H. tested; try rewrite (node_at_ok _ _ _ fit _ _ Heqo0); eexists; (split; [eauto with values|]); cbn [meaning]; try ring.
  - apply proportion_ok in Heqo. rewrite !(form_of_ok _ _ _ fit), Heqb, Q2R_integer in Heqo. lra.
  - destruct (Pos2Nat.is_succ n0) as [m ->]. cbn. ring.
Qed.

Lemma entropy_ok w l : within (or_whole (entropy e w l)) (v w * v l).
Proof.
  destruct (entropy e w l) eqn:E; [|apply whole_ok]. unfold entropy in E. tested.
  match goal with H : cofactor _ _ _ = _ |- _ => apply cofactor_ok in H as (k & K & ->) end.
  rewrite (node_at_ok _ _ _ fit _ _ Heqo), Rmult_assoc. apply times_range_ok; [easy|].
  eapply from_ok; [| |now apply entropy_bounds]; encloses.
Qed.

Lemma node_range_ok i n : v i = meaning v inputs n -> within (node_range e i n) (v i).
Proof.
  intros E. destruct n; cbn [node_range meaning] in *; [apply range_of_ok | rewrite E; clear E..];
    auto using form_range_ok, remainders_ok, operand_ok with values.
  - repeat apply meet_ok; [auto with values | | rewrite Rmult_comm]; apply entropy_ok.
  - pose proof (operand_ok Inv b) as B. apply (unless_empty_ok _ _ _ _ B). condition K; [|auto with values].
    apply times_range_ok; [apply range_of_ok|]. tested.
    apply (I.invnz_correct prec) in B; [|congruence]. cbn in B. unfold Xreal.Xinv' in B. now rewrite Xreal.is_zero_false in B.
  - condition K; [apply meet_ok|]; auto with values. succeeded. apply (same_form_ok v) in K.
    rewrite multiple_ok, !(form_of_ok _ _ _ fit), Q2R_integer in K. apply nonnegative_ok. unfold Rmax. destruct Rle_dec; lra.
  - pose proof (operand_ok f a) as A. apply (unless_empty_ok _ _ _ _ A). condition K; [|now apply image_ok].
    tested. destruct (top_ok _ _ A) as (u & [U| <-] & T%(image_ok Ln)); apply (I.lower_extent_correct _ _ _ T); [|apply Rle_refl].
    left. now apply ln_increasing.
Qed.

Lemma node_model_ok order i n X : v i = meaning v inputs n -> within X (v i) -> models t (node_model order e i n X) (v i).
Proof.
  intros E H%(flat_ok t). destruct n; cbn [node_model meaning] in *; try easy; [apply model_of_ok | rewrite E in *; clear E..];
    auto using form_model_ok, times_model_ok, power_model_ok, compose_ok, operand_ok, model_of_ok.
  - apply times_model_ok; [easy | apply model_of_ok | apply (compose_ok t cube order Inv); [apply model_of_ok | apply operand_ok]].
  - destruct is_difference eqn:D; [|easy]. apply max_model_ok; rewrite <- ?(is_difference_ok _ _ _ D); auto with values.
Qed.
End Enclosed.

Lemma anything x : models t ([], I.whole) x.
Proof. exists 0, x. repeat split; [apply whole_ok | ring]. Qed.

Lemma add_entry_ok e i X m : encloses_all e -> within X (v i) -> models t m (v i) -> encloses_all (PositiveMap.add i (X, m) e).
Proof.
  intros E A B j. unfold range_of, model_of, look. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct (PositiveMap.E.eq_dec j i) as [->|]; [easy | apply E].
Qed.

Lemma enclose_ok order flats scope : exists e, enclose order flats scope box = Some e /\ encloses_all e.
Proof.
  assert (B : forall l k, (forall j x, nth_error l j = Some x -> nth_error box (j + k) = Some x) -> encloses_all (enclose_box k l)).
  { induction l as [|[i s] l IH]; intros k L; cbn [enclose_box].
    - intros i. unfold range_of, model_of, look. rewrite PositiveMap.gempty. split; [apply whole_ok | apply anything].
    - pose proof (L 0%nat _ eq_refl) as N. apply add_entry_ok.
      + apply IH. intros j x J. rewrite <- plus_n_Sm. exact (L (S j) x J).
      + eapply from_ok; [apply rational_ok.. | eapply in_box, nth_error_In, N].
      + eapply equal_value; [apply pair_ok, zero_ok; repeat apply cons_ok; [| apply monomial_ok | apply nil_ok]; apply rational_ok|].
        destruct (coordinate_ok v box in_box _ _ _ N) as [_ ->]. rewrite Nat.add_0_r. unfold t. cbn [Nat.add]. ring. }
  specialize (B box 0%nat ltac:(now intros; rewrite Nat.add_0_r)). unfold enclose. revert B. generalize (enclose_box 0 box).
  induction scope as [|[i limits] scope IH]; intros e E; cbn [enclose_nodes]; [eauto|].
  set (n := match node_at g i with Some n => n | None => _ end). set (X := fold_right _ _ limits).
  assert (N : v i = meaning v inputs n) by (unfold n; destruct (node_at g i) eqn:F; [auto | symmetry; apply atom_ok]).
  assert (H : within X (v i)).
  { unfold X. clear X. induction limits; cbn [fold_right]; auto using meet_ok, whole_ok, limit_ok, node_range_ok. }
  pose proof (node_model_ok e E order i n X N H) as M. pose proof (meet_ok _ _ _ H (model_range_ok t cube _ _ M)) as Y.
  rewrite (not_empty _ _ H). destruct order; cbn [negb fst]; rewrite ?(not_empty _ _ H), ?(not_empty _ _ Y); apply IH, add_entry_ok;
    auto using anything. destruct some; auto using flat_ok.
Qed.

Lemma form_has_sign_ok order flats degree scope strict f :
  form_has_sign order flats degree scope box strict f = true -> signed strict (value v f).
Proof.
  unfold form_has_sign. destruct (enclose_ok order flats scope) as (e & -> & E). intros H. succeeded.
  - exact (has_sign_ok _ _ _ (form_range_ok e E f) Heqb).
  - exact (model_has_sign_ok t cube _ _ _ _ _ (form_model_ok e E f) H).
Qed.
End Nodes.
End Precision.
End Enclosures.
