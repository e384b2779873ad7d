(* Goals with their denominators cleared, or a root squared. *)

Definition fraction := (form * form)%type.

Section Restating.
Variables (g : graph) (known : list fact).

Definition fraction_of (fs : PositiveMap.t fraction) i := match PositiveMap.find i fs with Some x => x | None => (atom i, constant 1) end.

Fixpoint add_fractions fs (terms : list (positive * Q)) (sum : fraction) : option fraction :=
  match terms with
  | [] => Some sum
  | (i, k) :: terms =>
    let (n, d) := fraction_of fs i in
    if same_form d (snd sum) then add_fractions fs terms (plus_multiple (fst sum) k n, snd sum) else
    do a <- product g (fst sum) d; do b <- product g n (snd sum); do c <- product g (snd sum) d;
    add_fractions fs terms (plus_multiple a k b, c)
  end.

Definition form_fraction fs f := let 'Form c terms := f in add_fractions fs terms (constant c, constant 1).

(* The sign is that of the divisor, if the node is a quotient. *)
Definition node_fraction fs i (sign : Q) : option fraction :=
  do n <- node_at g i;
  match n with
  | Sum f => form_fraction fs f
  | Product a b =>
    do n <- product g (fst (fraction_of fs a)) (fst (fraction_of fs b));
    do d <- product g (snd (fraction_of fs a)) (snd (fraction_of fs b)); Some (n, d)
  | Power a k =>
    do n <- whole_power g (fst (fraction_of fs a)) (Pos.to_nat k);
    do d <- whole_power g (snd (fraction_of fs a)) (Pos.to_nat k); Some (n, d)
  | Quotient a b =>
    need negb (Qeq_bool sign 0) &&& knows known (Fact NonNegative (multiple sign (atom b))) &&& knows known (Fact NonNull (form_of g b));
    do n <- product g (fst (fraction_of fs a)) (snd (fraction_of fs b));
    do d <- product g (snd (fraction_of fs a)) (fst (fraction_of fs b)); Some (multiple sign n, multiple sign d)
  | _ => None
  end.

Fixpoint numerator (nodes : list (positive * Q)) fs f : option form :=
  match nodes with
  | [] => do x <- form_fraction fs f; Some (fst x)
  | (i, sign) :: nodes => do x <- node_fraction fs i sign; numerator nodes (PositiveMap.add i x fs) f
  end.

(* For f = k * root + rest: the side that is to be the greater, and the difference of the squares. *)
Definition squared root k f : option (form * form) :=
  match node_at g root with
  | Some (Apply Sqrt a) =>
    let rest := plus_multiple f (- k) (atom root) in
    need knows known (Fact NonNegative (form_of g a));
    do square <- product g rest rest;
    let d := difference (multiple (k * k) (form_of g a)) square in
    Some (if rational_signed true k then (multiple k (atom root), d) else (rest, multiple (-1) d))
  | _ => None
  end.

Variables (v : positive -> R) (inputs : list R).
Hypotheses (fit : fits v inputs g) (facts : Forall (is_so v) known).

Definition stands_for (x : fraction) y := 0 < value v (snd x) /\ value v (fst x) = y * value v (snd x).
Definition all_stand fs := forall i, stands_for (fraction_of fs i) (v i).

Ltac multiplied := succeeded; repeat match goal with
  | H : _ = Some _ |- _ => apply (product_ok _ _ _ fit) in H || apply (whole_power_ok _ _ _ fit) in H || apply (node_at_ok _ _ _ fit) in H
  | H : knows _ _ = true |- _ => apply (knows_ok v _ _ _ facts) in H; autorewrite with real in H; rewrite ?(form_of_ok _ _ _ fit) in H
  end; cbn [meaning apply related] in *.

Ltac replaced := unfold stands_for; cbn [fst snd]; autorewrite with real; repeat match goal with H : value v _ = _ |- _ => rewrite H end.

Lemma form_fraction_ok fs f x : all_stand fs -> form_fraction fs f = Some x -> stands_for x (value v f).
Proof.
  intros A. destruct f as [c terms]. cbn [form_fraction value].
  assert (S : stands_for (constant c, constant 1) (Q2R c)) by (replaced; lra). revert S. generalize (constant c, constant 1), (Q2R c).
  induction terms as [|[i k] terms IH]; cbn [add_fractions total]; intros sum y [P S] H; [succeeded; now rewrite Rplus_0_r|].
  rewrite <- Rplus_assoc. destruct (A i) as [Q N]. destruct (fraction_of fs i) as [n d]. cbn [fst snd] in *.
  multiplied; refine (IH _ _ _ H); [apply (same_form_ok v) in Heqb|]; replaced; split; nra.
Qed.

Lemma node_fraction_ok fs i sign x : all_stand fs -> node_fraction fs i sign = Some x -> stands_for x (v i).
Proof.
  unfold node_fraction. intros A H. multiplied; rewrite Heqo; [now apply (form_fraction_ok fs)|..]; destruct (A a); try destruct (A b); replaced.
  - split; [nra | ring].
  - assert (S : Q2R sign <> Q2R 0) by now apply RMicromega.Qeq_false, negb_true_iff. rewrite Q2R_integer in S.
    assert (Q2R sign * v b <> 0) by now apply Rmult_integral_contrapositive_currified.
    assert (0 < value v (snd (fraction_of fs a)) * value v (snd (fraction_of fs b))) by nra. split; [nra | now field].
  - split; [now apply pow_lt | apply Rpow_mult_distr].
Qed.

Lemma numerator_ok nodes f n r : numerator nodes (PositiveMap.empty _) f = Some n -> related r (value v n) -> related r (value v f).
Proof.
  assert (A : all_stand (PositiveMap.empty _)) by (intros i; unfold fraction_of; rewrite PositiveMap.gempty; replaced; lra).
  revert A. generalize (PositiveMap.empty fraction). induction nodes as [|[i sign] nodes IH]; cbn [numerator]; intros fs A H; succeeded.
  - destruct (form_fraction_ok _ _ _ A Heqo) as [P ->]. destruct r; cbn; nra.
  - refine (IH _ _ H). intros j. unfold fraction_of. rewrite PositiveMapAdditionalFacts.gsspec.
    destruct (PositiveMap.E.eq_dec j i) as [->|]; [eauto using node_fraction_ok | apply A].
Qed.

Lemma squared_ok root k f x strict : squared root k f = Some x ->
  0 <= value v (fst x) -> signed strict (value v (snd x)) -> signed strict (value v f).
Proof.
  unfold squared. cbv zeta. intros H. multiplied.
  assert (G : forall a b, 0 <= a -> signed strict (a * a - b * b) -> signed strict (a + b)) by (destruct strict; cbn; intros; nra).
  assert (S : v a = v root * v root) by now rewrite Heqo, sqrt_sqrt.
  destruct rational_signed; cbn [fst snd]; autorewrite with real; rewrite Heqo0, (form_of_ok _ _ _ fit), S; autorewrite with real; intros P D.
  - eapply equal_value; [apply (G _ (value v f - Q2R k * v root) P); eapply equal_value; [exact D|] |]; ring.
  - eapply equal_value; [apply (G _ (Q2R k * v root) P); eapply equal_value; [exact D|] |]; ring.
Qed.
End Restating.
