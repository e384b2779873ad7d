(* The operations of a problem as numbered nodes, and facts about their values. *)

Inductive form := Form (constant : Q) (terms : list (positive * Q)).

Inductive node :=
| Input (k : Z)
| HalfTurn
| Sum (f : form)
| Product (a b : positive)
| Quotient (a b : positive)
| Power (a n : positive)
| Maximum (absolute : bool) (a b difference : positive)
| Apply (f : function) (a : positive)
| Remainder (f : function) (n : nat) (a u : positive).

Inductive relation := NonNegative | Positive | Null | NonNull.
Scheme Equality for relation.
Inductive fact := Fact (r : relation) (f : form).

Definition related r x := match r with NonNegative => 0 <= x | Positive => 0 < x | Null => x = 0 | NonNull => x <> 0 end.
Definition sign_relation (strict : bool) := if strict then Positive else NonNegative.

Definition constant q := Form q [].
Definition atom i := Form 0 [(i, 1%Q)].

Definition cons_term i k (l : list (positive * Q)) := if Qeq_bool k 0 then l else (i, Qred k) :: l.

Fixpoint merge k (m : list (positive * Q)) : list (positive * Q) -> list (positive * Q) :=
  match m with
  | [] => fun l => l
  | (j, b) :: m' => fix into l :=
    match l with
    | [] => cons_term j (k * b) (merge k m' [])
    | (i, a) :: l' =>
      match (i ?= j)%positive with
      | Lt => (i, a) :: into l'
      | Eq => cons_term i (a + k * b) (merge k m' l')
      | Gt => cons_term j (k * b) (merge k m' l)
      end
    end
  end.

Definition plus_multiple f k g := let 'Form a l := f in let 'Form b m := g in Form (Qred (a + k * b)) (merge k m l).
Definition multiple k f := plus_multiple (constant 0) k f.
Definition difference f g := plus_multiple f (-1) g.

Fixpoint same_terms (l m : list (positive * Q)) :=
  match l, m with
  | [], [] => true
  | (i, a) :: l, (j, b) :: m => (i =? j)%positive &&& Qeq_bool a b &&& same_terms l m
  | _, _ => false
  end.

Definition same_form f g := let 'Form a l := f in let 'Form b m := g in same_terms l m &&& Qeq_bool a b.

Definition same_node m n :=
  match m, n with
  | Input j, Input k => (j =? k)%Z
  | HalfTurn, HalfTurn => true
  | Sum f, Sum g => same_form f g
  | Product a b, Product c d | Quotient a b, Quotient c d | Power a b, Power c d => (a =? c)%positive &&& (b =? d)%positive
  | Maximum s a b _, Maximum t c d _ => (a =? c)%positive &&& (b =? d)%positive &&& Bool.eqb s t
  | Apply f a, Apply g b => (a =? b)%positive &&& function_beq f g
  | _, _ => false
  end.

Definition denial (x : fact) :=
  match x with
  | Fact NonNegative f => Fact Positive (multiple (-1) f)
  | Fact Positive f => Fact NonNegative (multiple (-1) f)
  | Fact Null f => Fact NonNull f
  | Fact NonNull f => Fact Null f
  end.

(* Whether a fact is plain from those that are known. *)
Definition knows known (x : fact) :=
  let (r, f) := x in
  let listed r f := some (fun '(Fact s g) => relation_beq r s &&& same_form f g) known in
  let sign strict f :=
    match f with Form c [] => rational_signed strict c | _ => false end |||
    (if strict then false else listed NonNegative f ||| listed Null f) ||| listed Positive f in
  match r with
  | NonNegative => sign false f ||| listed Null (multiple (-1) f)
  | Positive => sign true f
  | Null => listed Null f ||| sign false f &&& sign false (multiple (-1) f)
  | NonNull => listed NonNull f ||| sign true f ||| sign true (multiple (-1) f)
  end.

Record graph := { listing : list (positive * node); index : PositiveMap.t node }.

Section Lookup.
Variable g : graph.

Definition node_at i := PositiveMap.find i (index g).
Definition form_of i := match node_at i with Some (Sum f) => f | _ => atom i end.
Definition number_of n := do x <- find (fun x => same_node n (snd x)) (listing g); Some (fst x).
Definition locate n := do i <- number_of n; Some (atom i).

(* What follows makes the same nodes of an operation as polyan does, so that it finds them in the graph. *)
Definition content f : Q * form :=
  match f with Form c [(i, k)] => if Qeq_bool c 0 then (k, atom i) else (1%Q, f) | _ => (1%Q, f) end.

Definition node_for f :=
  match f with
  | Form c [(i, k)] => if Qeq_bool c 0 &&& Qeq_bool k 1 then Some i else number_of (Sum f)
  | _ => number_of (Sum f)
  end.

Definition as_constant f := match f with Form c [] => Some c | _ => None end.

Definition product x y :=
  match as_constant x, as_constant y with
  | Some c, _ => Some (multiple c y)
  | None, Some c => Some (multiple c x)
  | None, None =>
    do a <- node_for (snd (content x)); do b <- node_for (snd (content y));
    do p <- match (a ?= b)%positive with Eq => locate (Power a 2) | Lt => locate (Product a b) | Gt => locate (Product b a) end;
    Some (multiple (fst (content x) * fst (content y)) p)
  end.

Definition quotient x y :=
  match as_constant y with
  | Some (Qmake (Zpos _ | Zneg _) _ as c) => Some (multiple (/ c) x)
  | _ => do a <- node_for (snd (content x)); do b <- node_for y; do q <- locate (Quotient a b); Some (multiple (fst (content x)) q)
  end.

Definition rational_power q n := Nat.iter n (Qmult q) 1%Q.

Definition whole_power x n :=
  match as_constant x, n with
  | Some c, _ => Some (constant (Qred (rational_power c n)))
  | None, O => Some (constant 1)
  | None, 1%nat => Some x
  | None, S m =>
    do a <- node_for (snd (content x)); do p <- locate (Power a (Pos.of_succ_nat m));
    Some (multiple (rational_power (fst (content x)) n) p)
  end.

Definition applied f x := do a <- node_for x; locate (Apply f a).

Definition maximum absolute x y :=
  match as_constant (difference x y) with
  | Some c => Some (if rational_signed false c then x else y)
  | None => do a <- node_for x; do b <- node_for y; locate (Maximum absolute a b 1)
  end.
End Lookup.

Section Values.
Variable v : positive -> R.

Fixpoint total (l : list (positive * Q)) := match l with [] => 0 | (i, k) :: l => Q2R k * v i + total l end.
Definition value f := let 'Form c l := f in Q2R c + total l.
Definition is_so (x : fact) := let (r, f) := x in related r (value f).

Definition meaning inputs n :=
  match n with
  | Input k => nth (Z.to_nat k) inputs 0
  | HalfTurn => PI
  | Sum f => value f
  | Product a b => v a * v b
  | Quotient a b => v a / v b
  | Power a n => v a ^ Pos.to_nat n
  | Maximum _ a b _ => Rmax (v a) (v b)
  | Apply f a => apply f (v a)
  | Remainder f n a u => remainder f n (v a) (v u)
  end.

Definition fits inputs g := forall i n, In (i, n) (listing g) \/ node_at g i = Some n -> v i = meaning inputs n.

Lemma constant_ok q : value (constant q) = Q2R q.
Proof. cbn. ring. Qed.

Lemma atom_ok i : value (atom i) = v i.
Proof. cbn. autorewrite with real. ring. Qed.

Lemma plus_multiple_ok f k g : value (plus_multiple f k g) = value f + Q2R k * value g.
Proof.
  assert (C : forall i k l, total (cons_term i k l) = Q2R k * v i + total l).
  { intros i j l. unfold cons_term. destruct Qeq_bool eqn:E; cbn [total]; rewrite ?(RMicromega.Qeq_true _ _ E); autorewrite with real; ring. }
  destruct f as [c l], g as [d m]. cbn [plus_multiple value].
  enough (E : total (merge k m l) = total l + Q2R k * total m) by (rewrite E; autorewrite with real; ring).
  revert l. induction m as [|[j b] m IHm]; intros l; [cbn; ring|].
  induction l as [|[i a] l IHl]; cbn [merge] in *; [|destruct (Pos.compare_spec i j); subst];
    rewrite ?C, ?IHm; cbn [total] in *; rewrite ?IHl, ?Q2R_plus, ?Q2R_mult; ring.
Qed.

Lemma multiple_ok k f : value (multiple k f) = Q2R k * value f.
Proof. unfold multiple. rewrite plus_multiple_ok, constant_ok, Q2R_integer. ring. Qed.

Lemma difference_ok f g : value (difference f g) = value f - value g.
Proof. unfold difference. rewrite plus_multiple_ok, Q2R_integer. ring. Qed.

Lemma same_form_ok f g : same_form f g = true -> value f = value g.
Proof.
  destruct f as [c l], g as [d m]. cbn. intros H. succeeded. f_equal; [now apply RMicromega.Qeq_true|].
  revert m Heqb. induction l as [|[i a] l IH]; intros [|[j b] m] E; try easy. cbn in *. succeeded.
  rewrite (IH m E), (RMicromega.Qeq_true a b), (Peqb_true_eq i j); easy.
Qed.

Lemma as_constant_ok f c : as_constant f = Some c -> value f = Q2R c.
Proof. unfold as_constant. intros H. succeeded. apply constant_ok. Qed.

Lemma content_ok f : value f = Q2R (fst (content f)) * value (snd (content f)).
Proof.
  destruct f as [c [|[i k] [|]]]; cbn [content]; try destruct Qeq_bool eqn:E; cbn; rewrite ?(RMicromega.Qeq_true _ _ E);
    autorewrite with real; ring.
Qed.

Lemma rational_power_ok q n : Q2R (rational_power q n) = Q2R q ^ n.
Proof. unfold rational_power. induction n; cbn [Nat.iter nat_rect pow]; autorewrite with real; [easy | now f_equal]. Qed.

Lemma denial_ok x : is_so x \/ is_so (denial x).
Proof. destruct x as [[] f]; cbn [denial is_so related]; rewrite ?multiple_ok, ?Q2R_integer; lra. Qed.

Lemma knows_ok known r f : Forall is_so known -> knows known (Fact r f) = true -> related r (value f).
Proof.
  intros K. cbv beta iota delta [knows]. intros H.
  assert (L : forall r f, some (fun '(Fact s g) => relation_beq r s &&& same_form f g) known = true -> related r (value f)).
  { intros s h ([t k] & I & E)%some_ok. succeeded. apply internal_relation_dec_bl in Heqb as ->.
    rewrite (same_form_ok _ _ E). exact (proj1 (Forall_forall _ _) K _ I). }
  assert (C : forall s f, match f with Form c [] => rational_signed s c | _ => false end = true -> signed s (value f)).
  { intros s [c []] E; [|easy]. fold (constant c). rewrite constant_ok. now apply rational_signed_ok. }
  pose proof (multiple_ok (-1) f) as M. rewrite Q2R_integer in M. cbv zeta in H.
  destruct r; repeat match goal with
    | H : _ = true |- _ => apply L in H || apply C in H || discriminate H
    | H : (if ?a then _ else _) = true |- _ => destruct a eqn:?
    end; cbn [related signed] in *; lra.
Qed.

Variables (inputs : list R) (g : graph).
Hypothesis fit : fits inputs g.

Lemma node_at_ok i n : node_at g i = Some n -> v i = meaning inputs n.
Proof. auto. Qed.

Lemma form_of_ok i : value (form_of g i) = v i.
Proof. unfold form_of. destruct (node_at g i) as [[]|] eqn:E; try apply atom_ok. now rewrite (node_at_ok _ _ E). Qed.

Lemma number_of_ok n i : number_of g n = Some i -> v i = meaning inputs n.
Proof.
  unfold number_of. destruct find as [[j m]|] eqn:F; [|easy]. intros [= <-]. apply find_some in F as [I S].
  rewrite (fit _ _ (or_introl I)). destruct n, m; try easy; cbn [same_node snd meaning] in *; succeeded;
    repeat match goal with H : _ = true |- _ =>
      apply Peqb_true_eq in H || apply Z.eqb_eq in H || apply same_form_ok in H || apply internal_function_dec_bl in H end;
    congruence.
Qed.

Lemma locate_ok n f : locate g n = Some f -> value f = meaning inputs n.
Proof. unfold locate. intros H. succeeded. rewrite atom_ok. now apply number_of_ok. Qed.

Lemma node_for_ok f i : node_for g f = Some i -> v i = value f.
Proof.
  unfold node_for. intros H. succeeded; try exact (number_of_ok _ _ H).
  cbn. rewrite (RMicromega.Qeq_true _ _ Heqb), (RMicromega.Qeq_true _ _ Heqb0). autorewrite with real. ring.
Qed.

Ltac located := succeeded; repeat match goal with H : _ = Some _ |- _ =>
  apply locate_ok in H || apply node_for_ok in H || apply as_constant_ok in H end;
  cbn [meaning] in *; rewrite ?multiple_ok, ?constant_ok; autorewrite with real.

Lemma product_ok x y f : product g x y = Some f -> value f = value x * value y.
Proof.
  unfold product. intros H. destruct (as_constant x) eqn:X; [|destruct (as_constant y) eqn:Y]; [located; nra.. |].
  destruct (node_for g (snd (content x))) as [a|] eqn:A; [|easy]. destruct (node_for g (snd (content y))) as [b|] eqn:B; [|easy].
  rewrite (content_ok x), (content_ok y), <- (node_for_ok _ _ A), <- (node_for_ok _ _ B).
  destruct (Pos.compare_spec a b); subst; located; rewrite Heqo; try change (Pos.to_nat 2) with 2%nat; ring.
Qed.

Lemma quotient_ok x y f : quotient g x y = Some f -> value f = value x / value y.
Proof.
  unfold quotient, Rdiv. intros H. pose proof (content_ok x) as X.
  located; repeat match goal with H : _ = _ |- _ => rewrite H; clear H end; unfold Rdiv; ring.
Qed.

Lemma whole_power_ok x n f : whole_power g x n = Some f -> value f = value x ^ n.
Proof.
  unfold whole_power. intros H. located; rewrite ?rational_power_ok; try congruence; try ring.
  rewrite SuccNat2Pos.id_succ in *. rewrite (content_ok x), Rpow_mult_distr. congruence.
Qed.

Lemma applied_ok h x f : applied g h x = Some f -> value f = apply h (value x).
Proof. unfold applied. intros H. located. congruence. Qed.

Lemma maximum_ok s x y f : maximum g s x y = Some f -> value f = Rmax (value x) (value y).
Proof.
  unfold maximum. intros H. located; [|congruence]. rewrite difference_ok in *. unfold Rmax.
  destruct (rational_signed false q) eqn:S; [apply rational_signed_ok in S; cbn in S; destruct Rle_dec; lra|].
  assert (P : rational_signed true (- q) = true) by now destruct q as [[] ?].
  apply rational_signed_ok in P. cbn [signed] in P. rewrite Q2R_opp in P. destruct Rle_dec; lra.
Qed.
End Values.

#[export] Hint Rewrite constant_ok atom_ok multiple_ok difference_ok plus_multiple_ok rational_power_ok : real.

(* Nodes that use only earlier ones have values that fit them. *)

Definition operands n :=
  match n with
  | Input _ | HalfTurn => []
  | Sum (Form _ l) => map fst l
  | Product a b | Quotient a b | Maximum _ a b _ | Remainder _ _ a b => [a; b]
  | Power a _ | Apply _ a => [a]
  end.

Fixpoint numbered i (nodes : list node) := match nodes with [] => [] | n :: l => (i, n) :: numbered (Pos.succ i) l end.
Definition ordered (l : list (positive * node)) := every (fun x => every (fun j => (j <? fst x)%positive) (operands (snd x))) l.

Definition graph_of nodes :=
  let l := numbered 1 nodes in
  Build_graph l (fold_right (fun x => PositiveMap.add (fst x) (snd x)) (PositiveMap.empty _) l).

Lemma graph_of_ok inputs nodes : ordered (numbered 1 nodes) = true -> exists v, fits v inputs (graph_of nodes).
Proof.
  assert (M : forall v w n, (forall j, In j (operands n) -> v j = w j) -> meaning v inputs n = meaning w inputs n).
  { intros v w [| |[c l]| | | | | |] H; cbn [meaning value operands] in *; rewrite ?H by (cbn; auto); try easy.
    f_equal. induction l as [|[i k] l IH]; cbn in *; [easy|]. rewrite H, IH; auto. }
  assert (E : forall i (w : positive -> R), ordered (numbered i nodes) = true ->
    exists v, (forall j, (j < i)%positive -> v j = w j) /\ forall j n, In (j, n) (numbered i nodes) -> v j = meaning v inputs n).
  { induction nodes as [|n nodes IH]; intros i w O; [now exists w|]. unfold ordered in O. cbn [numbered every fst snd] in O. succeeded.
    destruct (IH _ (fun j => if (j <? i)%positive then w j else meaning w inputs n) O) as (v & Old & New).
    assert (W : forall j, (j < i)%positive -> v j = w j) by (intros j J; rewrite Old, (proj2 (Pos.ltb_lt _ _) J); easy || lia).
    exists v. split; [easy|]. intros j m [[= <- <-]|I]; [|auto]. rewrite Old, Pos.ltb_irrefl by lia.
    symmetry. apply M. intros j J. apply W, Pos.ltb_lt. exact (every_ok _ _ Heqb _ J). }
  intros (v & _ & H)%(E _ (fun _ => 0)). exists v. intros i n [I|F]; apply H; [exact I|]. clear - F.
  unfold node_at in F. cbn [graph_of index] in F. induction (numbered 1 nodes) as [|[j m] l IH]; cbn [fold_right fst snd] in F.
  - now rewrite PositiveMap.gempty in F.
  - rewrite PositiveMapAdditionalFacts.gsspec in F. destruct (PositiveMap.E.eq_dec i j); [left; congruence | right; auto].
Qed.
