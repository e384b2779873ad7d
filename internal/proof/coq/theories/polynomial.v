(* Polynomials on the cube [-1, 1]^n, with coefficients that are exact or enclosed. *)
Local Open Scope R_scope.

(* The virtual machine evaluates both operands of && and ||. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).
Notation "'do' x <- a ; b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200).
Notation "'need' a ; b" := (if a then b else None) (at level 200, a at level 100, b at level 200).

Fixpoint every {T} (f : T -> bool) l := match l with [] => true | x :: l => f x &&& every f l end.
Fixpoint some {T} (f : T -> bool) l := match l with [] => false | x :: l => f x ||| some f l end.

Lemma every_ok {T} (f : T -> bool) l : every f l = true -> forall x, In x l -> f x = true.
Proof. induction l; cbn; [easy|]. destruct (f a) eqn:E; [|easy]. intros H x [<-|I]; auto. Qed.

Lemma some_ok {T} (f : T -> bool) l : some f l = true -> exists x, In x l /\ f x = true.
Proof. induction l; cbn; [easy|]. destruct (f a) eqn:E; [eauto|]. intros (x & I & F)%IHl. eauto. Qed.

(* Takes apart each hypothesis that says that a computation has succeeded. *)
Ltac succeeded := repeat match goal with
  | H : None = Some _ |- _ => discriminate H
  | H : false = true |- _ => discriminate H
  | H : true = true |- _ => clear H
  | H : Some ?a = Some ?b |- _ => apply (f_equal (fun o => match o with Some x => x | None => a end)) in H; cbv beta iota in H; try subst b
  | H : (_, _) = (_, _) |- _ => apply pair_equal_spec in H as [? ?]; subst
  | H : match ?x with _ => _ end = Some _ |- _ => destruct x eqn:?
  | H : match ?x with _ => _ end = true |- _ => destruct x eqn:?
  end.

Ltac condition H := match goal with |- context [if ?b then _ else _] => destruct b eqn:H end.

Ltac unpack := repeat match goal with H : exists _, _ |- _ => destruct H | H : _ /\ _ |- _ => destruct H end; subst.

Definition signed (strict : bool) x := if strict then 0 < x else 0 <= x.

Record arithmetic := {
  number : Type;
  has : number -> R -> Prop;
  of_Q : Q -> number;
  nought : number;
  plus : number -> number -> number;
  times : number -> number -> number;
  opposite : number -> number;
  magnitude : number -> number;
  negative_part : number -> number;
  is_signed : bool -> number -> bool;
  is_zero : number -> bool;
  of_Q_ok q : has (of_Q q) (Q2R q);
  nought_ok : has nought 0;
  plus_ok a b x y : has a x -> has b y -> has (plus a b) (x + y);
  times_ok a b x y : has a x -> has b y -> has (times a b) (x * y);
  opposite_ok a x : has a x -> has (opposite a) (- x);
  magnitude_ok a x : has a x -> has (magnitude a) (Rabs x);
  negative_part_ok a x : has a x -> has (negative_part a) (Rmin x 0);
  is_signed_ok s a x : has a x -> is_signed s a = true -> signed s x;
  is_zero_ok a x : has a x -> is_zero a = true -> x = 0 }.

Create HintDb values discriminated.
#[export] Hint Constants Opaque : values.
#[export] Hint Resolve of_Q_ok nought_ok plus_ok times_ok opposite_ok magnitude_ok negative_part_ok : values.

Lemma equal_value (P : R -> Prop) x y : P x -> x = y -> P y.
Proof. congruence. Qed.

(* Shows that an enclosure holds a value: the hints find some value in it, and the two are then equal. *)
Ltac encloses := match goal with |- ?P ?y => eapply (equal_value P); [solve [eauto 14 with values] | try ring] end.

Section Polynomials.
Variable A : arithmetic.

(* [Step p q] is p + t * q, where t is the first variable of q, and p has only the later ones. *)
Inductive poly := Zero | Const (c : number A) | Step (p q : poly).

Definition step p q := match q, p with Zero, (Zero | Const _) => p | _, _ => Step p q end.

Fixpoint map_poly (f : number A -> poly) p :=
  match p with Zero => Zero | Const c => f c | Step p q => step (map_poly f p) (map_poly f q) end.
Definition scale k := map_poly (fun c => Const (times A k c)).
Definition negate := map_poly (fun c => Const (opposite A c)).
Definition trim := map_poly (fun c => if is_zero A c then Zero else Const c).

Fixpoint shift k p :=
  match p with Zero => Const k | Const c => Const (plus A k c) | Step p q => Step (shift k p) q end.

Fixpoint add p r :=
  match p, r with
  | Zero, _ => r
  | _, Zero => p
  | Const c, _ => shift c r
  | _, Const c => shift c p
  | Step p q, Step r s => Step (add p r) (add q s)
  end.

Fixpoint under (f : poly -> poly) r :=
  match r with Zero => Zero | Const _ => step (f r) Zero | Step r s => step (f r) (under f s) end.

Fixpoint mul p r :=
  match p with
  | Zero => Zero
  | Const c => scale c r
  | Step p q => add (under (mul p) r) (step Zero (mul q r))
  end.

Fixpoint monomial k c := match k with O => Step Zero (Const c) | S k => Step (monomial k c) Zero end.

(* What a polynomial is multiplied by: 1, a square, a square times its first variable, or any monomial. *)
Inductive factor := One | Even | Odd | Mixed.

(* A lower bound, term by term. *)
Fixpoint least f p :=
  match p, f with
  | Zero, _ => nought A
  | Const c, One => c
  | Const c, Even => negative_part A c
  | Const c, _ => opposite A (magnitude A c)
  | Step p q, (One | Even) => plus A (least f p) (least Odd q)
  | Step p q, Odd => plus A (least Mixed p) (least Even q)
  | Step p q, Mixed => plus A (least Mixed p) (least Mixed q)
  end.

(* A list holds the coefficients of u^i * w^(n-i), for u = (1+t)/2 and w = (1-t)/2: the Bernstein coefficients
   along t, but for positive factors. Raising multiplies by u + w, which is 1, or by u - w, which is t. *)
Fixpoint raise (sign : poly -> poly) before l :=
  match l with [] => [before] | p :: l => add before (sign p) :: raise sign p l end.

Fixpoint add_lists l m :=
  match l, m with p :: l, q :: m => add p q :: add_lists l m | [], _ => m | _, [] => l end.

Fixpoint bernstein p :=
  match p with
  | Zero => []
  | Const _ => [p]
  | Step p q =>
    let l := bernstein q in add_lists (Nat.iter (length l) (raise (fun p => p) Zero) [p]) (raise negate Zero l)
  end.

Fixpoint stays_signed variables strict p :=
  is_signed A strict (least One p) |||
  match variables, p with S n, Step _ _ => every (stays_signed n strict) (bernstein p) | _, _ => false end.

Variable t : nat -> R.

(* Whether p, whose first variable is number d, may have the value v at the point t. *)
Fixpoint takes d p v : Prop :=
  match p with
  | Zero => v = 0
  | Const c => has A c v
  | Step p q => exists a b, takes (S d) p a /\ takes d q b /\ v = a + t d * b
  end.

Lemma Zero_ok d : takes d Zero 0. Proof. easy. Qed.
Lemma Const_ok d c v : has A c v -> takes d (Const c) v. Proof. easy. Qed.
Lemma Step_ok d p q a b : takes (S d) p a -> takes d q b -> takes d (Step p q) (a + t d * b).
Proof. cbn. eauto. Qed.
Hint Resolve Zero_ok Const_ok Step_ok : values.

Lemma step_ok d p q a b : takes (S d) p a -> takes d q b -> takes d (step p q) (a + t d * b).
Proof. intros P Q. destruct q; [destruct p|..]; try (now apply Step_ok); cbn in P, Q |- *; subst; [ring | encloses]. Qed.
Hint Resolve step_ok : values.

Lemma map_poly_ok f k : (forall d c v, has A c v -> takes d (f c) (k * v)) ->
  forall p d v, takes d p v -> takes d (map_poly f p) (k * v).
Proof. intros F. induction p; cbn [map_poly]; intros d v H; cbn in H; unpack; encloses. Qed.

Lemma scale_ok k x p d v : has A k x -> takes d p v -> takes d (scale k p) (x * v).
Proof. intros K. apply map_poly_ok. intros. encloses. Qed.

Lemma negate_ok p d v : takes d p v -> takes d (negate p) (-1 * v).
Proof. apply map_poly_ok. intros. encloses. Qed.

Lemma trim_ok p d v : takes d p v -> takes d (trim p) v.
Proof.
  intros H. rewrite <- (Rmult_1_l v). revert H. apply map_poly_ok. intros e c x H.
  destruct (is_zero A c) eqn:Z; [rewrite (is_zero_ok A _ _ H Z)|]; encloses.
Qed.

Lemma shift_ok k x p : has A k x -> forall d v, takes d p v -> takes d (shift k p) (x + v).
Proof. intros K. induction p; cbn [shift]; intros d v H; cbn in H; unpack; encloses. Qed.
Hint Resolve scale_ok negate_ok shift_ok : values.

Lemma add_ok p : forall r d a b, takes d p a -> takes d r b -> takes d (add p r) (a + b).
Proof.
  induction p; intros r d a b P Q; [cbn in P; subst; cbn [add]; encloses|..];
    destruct r; cbn [add]; pose proof P as P'; pose proof Q as Q'; cbn in P', Q'; unpack; solve [encloses].
Qed.
Hint Resolve add_ok : values.

Lemma under_ok f k d : (forall r v, takes (S d) r v -> takes (S d) (f r) (k * v)) ->
  forall r v, takes d r v -> takes d (under f r) (k * v).
Proof. intros F. induction r; cbn [under]; intros v H; cbn in H; unpack; encloses. Qed.

Lemma mul_ok p : forall r d a b, takes d p a -> takes d r b -> takes d (mul p r) (a * b).
Proof.
  induction p; cbn [mul]; intros r d a b P Q; cbn in P; [subst; encloses | encloses|].
  destruct P as (x & y & X & Y & ->). assert (takes d (under (mul p1) r) (x * b)) by (apply under_ok; auto). encloses.
Qed.

Lemma monomial_ok c x k : has A c x -> forall d, takes d (monomial k c) (x * t (k + d)).
Proof.
  intros C. induction k; intros d; cbn [monomial Nat.add]; [encloses|].
  rewrite plus_n_Sm. specialize (IHk (S d)). encloses.
Qed.

Hypothesis cube : forall k, -1 <= t k <= 1.

Definition is_factor f d s :=
  match f with
  | One => s = 1
  | Even => 0 <= s <= 1
  | Odd => exists r, 0 <= r <= 1 /\ s = r * t d
  | Mixed => -1 <= s <= 1
  end.

Lemma least_ok p : forall f d v s, takes d p v -> is_factor f d s -> exists l, has A (least f p) l /\ l <= s * v.
Proof.
  induction p; intros f d v s H F; cbn in H; pose proof (cube d) as T.
  - exists 0. subst. split; [apply nought_ok | lra].
  - assert (M : -1 <= s <= 1 -> - Rabs v <= s * v) by (unfold Rabs; destruct Rcase_abs; nra).
    destruct f; cbn [least is_factor] in *; eexists; (split; [eauto with values|]).
    + nra.
    + unfold Rmin. destruct Rle_dec; nra.
    + apply M. unpack. nra.
    + auto.
  - destruct H as (a & b & P & Q & ->).
    assert (B : forall f g, is_factor f (S d) s -> is_factor g d (s * t d) ->
      exists l, has A (plus A (least f p1) (least g p2)) l /\ l <= s * (a + t d * b)).
    { intros g h G H. destruct (IHp1 _ _ _ _ P G) as (x & X & ?), (IHp2 _ _ _ _ Q H) as (y & Y & ?).
      exists (x + y). split; [now apply plus_ok | lra]. }
    assert (0 <= t d * t d <= 1) by nra.
    destruct f; apply B; cbn [is_factor] in *; unpack; try (eexists; split; [|reflexivity]); nra.
Qed.

Inductive spans d : nat -> list poly -> R -> Prop :=
| spans_nil : spans d O [] 0
| spans_cons n p l a b : takes (S d) p a -> spans d n l b ->
  spans d (S n) (p :: l) (a * ((1 - t d) / 2) ^ n + (1 + t d) / 2 * b).
Hint Constructors spans : values.

Lemma raise_ok sign s d : (forall p v, takes (S d) p v -> takes (S d) (sign p) (s * v)) ->
  forall n l v, spans d n l v -> forall before a, takes (S d) before a ->
  spans d (S n) (raise sign before l) (a * ((1 - t d) / 2) ^ n + ((1 + t d) / 2 + s * ((1 - t d) / 2)) * v).
Proof. intros F. induction 1; intros; cbn [raise]; encloses. cbn [pow]. ring. Qed.

Lemma add_lists_ok d n l a : spans d n l a -> forall m b, spans d n m b -> spans d n (add_lists l m) (a + b).
Proof. induction 1; intros m v M; inversion_clear M; cbn [add_lists]; encloses. Qed.

Lemma bernstein_ok d p : forall v, takes d p v -> exists n, spans d n (bernstein p) v /\ (n = O -> p = Zero).
Proof.
  induction p; cbn [bernstein]; intros v H; cbn in H.
  - exists O. subst. split; [constructor | easy].
  - exists 1%nat. split; [encloses | easy].
  - destruct H as (a & b & P & (n & Q & _)%IHp2 & ->). exists (S n). split; [|easy].
    replace (length _) with n by (clear - Q; induction Q; cbn; auto). apply add_lists_ok.
    + clear Q. induction n; cbn [Nat.iter nat_rect]; [encloses|].
      eapply equal_value; [apply (raise_ok _ 1); [now intros; rewrite Rmult_1_l | exact IHn | apply Zero_ok] | field].
    + eapply equal_value; [apply (raise_ok _ (-1)); [auto with values | exact Q | apply Zero_ok] | field].
Qed.

Lemma stays_signed_ok strict n : forall p d v, stays_signed n strict p = true -> takes d p v -> signed strict v.
Proof.
  assert (L : forall p d v, is_signed A strict (least One p) = true -> takes d p v -> signed strict v).
  { intros p d v E H. destruct (least_ok p One d v 1 H eq_refl) as (l & L & ?).
    apply (is_signed_ok A _ _ _ L) in E. destruct strict; cbn in *; lra. }
  induction n; intros p d v E H; cbn [stays_signed] in E; destruct (is_signed _ _ _) eqn:T; eauto; try easy.
  destruct (bernstein_ok _ _ _ H) as (m & B & N). destruct p; try easy.
  assert (M : m <> O) by (intros Z%N; easy). pose proof (every_ok _ _ E) as All. clear - B M All IHn cube.
  induction B; [easy|]. pose proof (IHn _ _ _ (All _ (or_introl eq_refl)) H) as P. pose proof (cube d).
  destruct n0; [inversion B; destruct strict; cbn in *; lra|].
  specialize (IHB ltac:(easy) (fun x I => All x (or_intror I))).
  destruct (Req_dec (t d) 1) as [->|]; [cbn [pow]; destruct strict; cbn [signed] in *; nra|].
  assert (0 < ((1 - t d) / 2) ^ S n0) by (apply pow_lt; lra). destruct strict; cbn [signed] in *; nra.
Qed.
End Polynomials.

Arguments Zero {A}.
Arguments Const {A}.
#[export] Hint Resolve Zero_ok Const_ok scale_ok negate_ok shift_ok add_ok mul_ok trim_ok : values.

Lemma Q2R_red q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_inverse q : Q2R (/ q) = / Q2R q.
Proof.
  rewrite RMicromega.Q2R_inv_ext. destruct (Qeq_bool q 0) eqn:E; [|easy].
  now rewrite (RMicromega.Qeq_true _ _ E), RMicromega.Q2R_0, Rinv_0.
Qed.

Lemma Q2R_integer z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. cbn. field. Qed.

Lemma Q2R_half : Q2R (1 # 2) = / 2.
Proof. unfold Q2R. cbn. field. Qed.

Lemma Q2R_quotient p q : Q2R (p / q) = Q2R p / Q2R q.
Proof. unfold Qdiv. now rewrite Q2R_mult, Q2R_inverse. Qed.

#[export] Hint Rewrite Q2R_red Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_inverse Q2R_quotient Q2R_integer Q2R_half : real.

Definition rational_signed (strict : bool) q := if strict then negb (Qle_bool q 0) else Qle_bool 0 q.

Lemma rational_signed_ok s q : rational_signed s q = true -> signed s (Q2R q).
Proof.
  destruct s; cbn; rewrite <- RMicromega.Q2R_0; [|apply RMicromega.Qle_true].
  intros N%negb_true_iff. apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Definition exactly (c : bigQ) x := x = Q2R (BigQ.to_Q c).
Definition is_negative c := match BigQ.compare c BigQ.zero with Lt => true | _ => false end.

Lemma compare_ok c : CompareSpec (Q2R (BigQ.to_Q c) = 0) (Q2R (BigQ.to_Q c) < 0) (0 < Q2R (BigQ.to_Q c)) (BigQ.compare c BigQ.zero).
Proof.
  rewrite BigQ.spec_compare, <- RMicromega.Q2R_0. change (BigQ.to_Q BigQ.zero) with 0%Q.
  destruct (Qcompare_spec (BigQ.to_Q c) 0); constructor; auto using Qeq_eqR, Qlt_Rlt.
Qed.

Definition rationals : arithmetic.
Proof.
  refine (Build_arithmetic bigQ exactly BigQ.of_Q BigQ.zero BigQ.add_norm BigQ.mul_norm BigQ.opp
    (fun c => if is_negative c then BigQ.opp c else c) (fun c => if is_negative c then c else BigQ.zero)
    (fun strict c => match BigQ.compare c BigQ.zero with Gt => true | Eq => negb strict | Lt => false end)
    (fun c => match BigQ.compare c BigQ.zero with Eq => true | _ => false end) _ _ _ _ _ _ _ _ _); unfold exactly, is_negative.
  - abstract (intros; symmetry; apply Qeq_eqR, BigQ.spec_of_Q).
  - abstract (symmetry; apply RMicromega.Q2R_0).
  - abstract (intros; subst; now rewrite (Qeq_eqR _ _ (BigQ.spec_add_norm _ _)), Q2R_plus).
  - abstract (intros; subst; now rewrite (Qeq_eqR _ _ (BigQ.spec_mul_norm _ _)), Q2R_mult).
  - abstract (intros; subst; now rewrite (Qeq_eqR _ _ (BigQ.spec_opp _)), Q2R_opp).
  - abstract (intros; subst; destruct (compare_ok a); rewrite ?(Qeq_eqR _ _ (BigQ.spec_opp _)), ?Q2R_opp;
      unfold Rabs; destruct Rcase_abs; lra).
  - abstract (intros; subst; destruct (compare_ok a); change (BigQ.to_Q BigQ.zero) with 0%Q; rewrite ?RMicromega.Q2R_0;
      unfold Rmin; destruct Rle_dec; lra).
  - abstract (intros s a x ->; destruct (compare_ok a), s; cbn; easy || lra).
  - abstract (intros a x ->; now destruct (compare_ok a)).
Defined.

(* A box gives each of some values a range. Scaled to the cube, they are its coordinates. *)
Definition side := (Q * Q)%type.
Definition middle (s : side) := ((fst s + snd s) * (1 # 2))%Q.
Definition radius (s : side) := ((snd s - fst s) * (1 # 2))%Q.
Definition inside (s : side) x := Q2R (fst s) <= x <= Q2R (snd s).

Section Box.
Context {T : Type} (value : T -> R) (box : list (T * side)).
Hypothesis within : forall x s, In (x, s) box -> inside s (value x).

Definition coordinate k :=
  match nth_error box k with Some (x, s) => (value x - Q2R (middle s)) / Q2R (radius s) | None => 0 end.

Lemma coordinate_ok k x s : nth_error box k = Some (x, s) ->
  -1 <= coordinate k <= 1 /\ value x = Q2R (middle s) + Q2R (radius s) * coordinate k.
Proof.
  intros E. unfold coordinate. rewrite E. apply nth_error_In, within in E. unfold inside, middle, radius in *.
  autorewrite with real. set (r := (_ - Q2R (fst s)) * / 2). set (d := value x - _).
  destruct (Req_dec r 0) as [Z|N]; [unfold Rdiv; rewrite Z, Rinv_0; unfold r in Z; lra|].
  assert (D : d = r * (d / r)) by now field. assert (0 < r /\ - r <= d <= r) by (unfold r, d in *; lra).
  split; [nra | rewrite <- D; unfold d; ring].
Qed.

Lemma coordinate_in_cube k : -1 <= coordinate k <= 1.
Proof. destruct (nth_error box k) as [[x s]|] eqn:E; [now apply (coordinate_ok k x s) | unfold coordinate; rewrite E; lra]. Qed.
End Box.
