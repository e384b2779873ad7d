(* Intervals, from the library Interval, with ranges as tight as polyan's. *)

Module Enclosures (I : Interval.IntervalOps).
Section Precision.
Variable prec : I.precision.

Local Notation range := I.type.
Definition within (X : range) x := Interval.contains (I.convert X) (Xreal.Xreal x).

Lemma undefined_ok X x : Interval.contains (I.convert X) Xreal.Xnan -> within X x.
Proof. unfold within. now destruct (I.convert X). Qed.

Lemma between_ok X a b x : within X a -> within X b -> Rmin a b <= x <= Rmax a b -> within X x.
Proof. unfold Rmin, Rmax. destruct Rle_dec; intros; [apply (Interval.contains_connected _ a b) | apply (Interval.contains_connected _ b a)]; easy. Qed.

Definition integer z : range := I.fromZ prec z.
Definition plus_range : range -> range -> range := I.add prec.
Definition times_range : range -> range -> range := I.mul prec.
Definition over : range -> range -> range := I.div prec.
Definition inverse : range -> range := I.inv prec.
Definition root : range -> range := I.sqrt prec.
Definition power X n : range := I.power_int prec X (Z.of_nat n).
Definition rational q := match Qden q with xH => integer (Qnum q) | d => over (integer (Qnum q)) (integer (Zpos d)) end.
Definition center X : range := I.singleton (I.midpoint X).
Definition top X : range := if I.upper_bounded X then I.singleton (I.upper X) else I.nai.
Definition from X Y : range := I.meet (I.upper_extent X) (I.lower_extent Y).
Definition nonnegative : range := I.upper_extent I.zero.
Definition unit_range := from (integer (-1)) (integer 1).
Definition greater X Y : range := I.meet (I.join X Y) (I.meet (I.upper_extent X) (I.upper_extent Y)).
Definition unless_empty X (f : range -> range) : range := if I.is_empty X then I.empty else f X.
Local Infix "+'" := plus_range (at level 50, left associativity).
Local Infix "*'" := times_range (at level 40, left associativity).
Local Notation "X -' Y" := (plus_range X (I.neg Y)) (at level 50, left associativity).

Lemma integer_ok z : within (integer z) (IZR z). Proof. apply I.fromZ_correct. Qed.
Lemma zero_ok : within I.zero 0. Proof. unfold within. rewrite I.zero_correct. cbn. lra. Qed.
Lemma whole_ok x : within I.whole x. Proof. apply I.whole_correct. Qed.
Lemma pi_ok : within (I.pi prec) PI. Proof. apply I.pi_correct. Qed.
Lemma plus_range_ok X Y x y : within X x -> within Y y -> within (X +' Y) (x + y). Proof. exact (I.add_correct _ _ _ _ _). Qed.
Lemma times_range_ok X Y x y : within X x -> within Y y -> within (X *' Y) (x * y). Proof. exact (I.mul_correct _ _ _ _ _). Qed.
Lemma neg_ok X x : within X x -> within (I.neg X) (- x). Proof. exact (I.neg_correct _ _). Qed.
Lemma abs_ok X x : within X x -> within (I.abs X) (Rabs x). Proof. exact (I.abs_correct _ _). Qed.
Lemma root_ok X x : within X x -> within (root X) (sqrt x). Proof. exact (I.sqrt_correct _ _ _). Qed.
Lemma meet_ok X Y x : within X x -> within Y x -> within (I.meet X Y) x. Proof. apply I.meet_correct. Qed.
Lemma join_ok X Y x : within X x \/ within Y x -> within (I.join X Y) x. Proof. apply I.join_correct. Qed.
Lemma center_ok X : exists c, within (center X) c. Proof. eexists. apply I.singleton_correct. Qed.
Lemma not_empty X x : within X x -> I.is_empty X = false.
Proof. intros H. destruct (I.is_empty X) eqn:E; [now destruct (I.is_empty_correct _ _ H) | easy]. Qed.

Lemma over_ok X Y x y : within X x -> within Y y -> within (over X Y) (x / y).
Proof.
  intros A B. pose proof (I.div_correct prec _ _ _ _ A B) as H. cbn in H. unfold Xreal.Xdiv' in H.
  destruct Xreal.is_zero; [now apply undefined_ok | easy].
Qed.

Lemma inverse_ok X x : within X x -> within (inverse X) (/ x).
Proof. intros H%(I.inv_correct prec). cbn in H. unfold Xreal.Xinv' in H. destruct Xreal.is_zero; [now apply undefined_ok | easy]. Qed.

Lemma power_ok X x n : within X x -> within (power X n) (x ^ n).
Proof.
  intros H%(I.power_int_correct prec (Z.of_nat n)). destruct n; [exact H|].
  cbn [Z.of_nat Xreal.Xbind Xreal.Xpower_int Xreal.Xpower_int'] in H. now rewrite SuccNat2Pos.id_succ in H.
Qed.

Lemma rational_ok q : within (rational q) (Q2R q).
Proof.
  destruct q as [n []]; [apply over_ok; apply integer_ok.. | rewrite Q2R_integer; apply integer_ok].
Qed.

Lemma from_ok X Y a b x : within X a -> within Y b -> a <= x <= b -> within (from X Y) x.
Proof. intros A B []. apply meet_ok; [eapply I.upper_extent_correct | eapply I.lower_extent_correct]; eauto. Qed.

Lemma nonnegative_ok x : 0 <= x -> within nonnegative x.
Proof. apply I.upper_extent_correct, zero_ok. Qed.

Lemma unit_ok x : -1 <= x <= 1 -> within unit_range x.
Proof. apply from_ok; apply integer_ok. Qed.

Lemma top_ok X x : within X x -> exists u, x <= u /\ within (top X) u.
Proof.
  intros H. unfold top. destruct (I.upper_bounded X) eqn:B.
  - eexists. split; [|apply I.singleton_correct]. destruct (I.upper_bounded_correct _ B) as [U P].
    unfold within in H. rewrite (P (ex_intro _ x H)), U in H. apply H.
  - exists x. split; [lra|]. unfold within. now rewrite I.nai_correct.
Qed.

Lemma greater_ok X Y x y : within X x -> within Y y -> within (greater X Y) (Rmax x y).
Proof.
  intros A B. repeat apply meet_ok; [apply join_ok, Rmax_case; auto | ..]; eapply I.upper_extent_correct; eauto using Rmax_l, Rmax_r.
Qed.

Lemma unless_empty_ok X f x y : within X x -> within (f X) y -> within (unless_empty X f) y.
Proof. intros H. unfold unless_empty. now rewrite (not_empty _ _ H). Qed.

Hint Resolve integer_ok zero_ok pi_ok plus_range_ok times_range_ok neg_ok abs_ok root_ok over_ok inverse_ok power_ok
  rational_ok greater_ok : values.

Definition has_sign (strict : bool) X :=
  if strict then match I.sign_strict X with Xreal.Xgt => true | _ => false end
  else match I.sign_large X with Xreal.Xgt | Xreal.Xeq => true | _ => false end.

Lemma has_sign_ok s X x : within X x -> has_sign s X = true -> signed s x.
Proof.
  intros H. pose proof (I.sign_strict_correct X) as S. pose proof (I.sign_large_correct X) as L. destruct s; cbn.
  - destruct (I.sign_strict X); try easy. intros _. apply (S _ H).
  - destruct (I.sign_large X); try easy; intros _; [injection (L _ H); lra | apply (L _ H)].
Qed.

Definition intervals : arithmetic.
Proof.
  refine (Build_arithmetic range within rational I.zero plus_range times_range I.neg I.abs
    (fun X => I.neg (greater (I.neg X) I.zero)) has_sign (fun _ => false)
    rational_ok zero_ok plus_range_ok times_range_ok neg_ok abs_ok _ has_sign_ok _).
  - abstract (intros; encloses; unfold Rmax, Rmin; repeat destruct Rle_dec; lra).
  - abstract easy.
Defined.

(* Interval's cosine is tight only within one turn of 0, and only its sine is exact at 0. *)
Definition cosine X :=
  let turn := integer 2 *' I.pi prec in
  I.meet unit_range (I.cos prec (X -' I.nearbyint Basic.rnd_NE (center (over X turn)) *' turn)).

Definition sine X :=
  let far X := cosine (X -' over (I.pi prec) (integer 2)) in
  I.join (unless_empty (I.meet X unit_range) (I.sin prec))
    (I.join (unless_empty (I.meet X (I.upper_extent (integer 1))) far) (unless_empty (I.meet X (I.lower_extent (integer (-1)))) far)).

Lemma cosine_ok X x : within X x -> within (cosine X) (cos x).
Proof.
  intros H. apply meet_ok; [apply unit_ok, COS_bound|]. set (C := center _).
  assert (K : exists k, within (I.nearbyint Basic.rnd_NE C) (IZR k)).
  { edestruct center_ok as [c K]. eexists. exact (I.nearbyint_correct Basic.rnd_NE C _ K). }
  destruct K as [k K]. replace (cos x) with (cos (x - 2 * (IZR k * PI))).
  - apply (I.cos_correct prec _ (Xreal.Xreal _)). change (within (X -' I.nearbyint Basic.rnd_NE C *' (integer 2 *' I.pi prec)) (x - 2 * (IZR k * PI))). encloses.
  - rewrite cos_minus, cos_2a_sin, sin_2a, (sin_eq_0_1 (IZR k * PI)) by eauto. ring.
Qed.

Lemma sine_ok X x : within X x -> within (sine X) (sin x).
Proof.
  intros H. assert (F : forall Y, within Y x -> within (unless_empty (I.meet X Y) (fun X => cosine (X -' over (I.pi prec) (integer 2)))) (sin x)).
  { intros Y M%(meet_ok X _ _ H). apply (unless_empty_ok _ _ _ _ M). rewrite <- cos_shift, <- cos_neg. apply cosine_ok. encloses. }
  apply join_ok. destruct (Rle_dec 1 x); [|destruct (Rle_dec x (-1))].
  - right. apply join_ok. left. apply F. eapply I.upper_extent_correct; [apply integer_ok | easy].
  - right. apply join_ok. right. apply F. eapply I.lower_extent_correct; [apply integer_ok | easy].
  - left. assert (M : within (I.meet X unit_range) x) by (apply meet_ok, unit_ok; easy || lra).
    apply (unless_empty_ok _ _ _ _ M). exact (I.sin_correct _ _ _ M).
Qed.

Definition image f : range -> range :=
  match f with Inv => inverse | Sqrt => root | Exp => I.exp prec | Ln => I.ln prec | Sin => sine | Cos => cosine | Atan => I.atan prec end.

Lemma image_ok f X x : within X x -> within (image f X) (apply f x).
Proof.
  destruct f; cbn [image apply]; auto using inverse_ok, root_ok, sine_ok, cosine_ok.
  - exact (I.exp_correct _ _ _).
  - intros H%(I.ln_correct prec). cbn in H. unfold Xreal.Xln' in H. destruct Xreal.is_positive; [easy | now apply undefined_ok].
  - exact (I.atan_correct _ _ _).
Qed.

Fixpoint spirals X Q n : range * range :=
  match n with
  | O => (I.zero, inverse Q)
  | S m =>
    let (a, b) := spirals X Q m in
    (b, I.meet (I.neg (over (integer 2 *' X *' b +' a) Q)) (power (inverse (root Q)) (S n) *' unit_range))
  end.

Lemma spirals_ok X Q x n : within X x -> within Q (1 + x ^ 2) ->
  within (fst (spirals X Q n)) (spiral n x) /\ within (snd (spirals X Q n)) (spiral (S n) x).
Proof.
  intros H G. induction n as [|n IH]; cbn [spirals]; [rewrite spiral_0, spiral_1; cbn [fst snd]; auto with values|].
  destruct (spirals X Q n), IH. cbn [fst snd] in *. split; [easy|]. apply meet_ok.
  - rewrite spiral_next. apply neg_ok, over_ok; auto 6 with values.
  - apply times_range_ok; [|apply unit_ok, SIN_bound]. rewrite cos_atan, Rsqr_pow2. unfold Rdiv. rewrite Rmult_1_l. auto with values.
Qed.

(* The slow functions are computed once, for all n. *)
Definition shapes f X : nat -> range :=
  let reciprocal n := I.neg (power (I.neg (inverse X)) n) in
  match f with
  | Exp => let E := image Exp X in fun _ => E
  | Sin => wave I.neg (sine X) (cosine X)
  | Cos => wave I.neg (cosine X) (I.neg (sine X))
  | Inv => fun n => reciprocal (S n)
  | Ln => fun n => match n with O => image Ln X | _ => reciprocal n end
  | Sqrt => fun n => match n with O => root X | S m => power (inverse (root X)) (S (2 * m)) end
  | Atan => fun n => match n with O => image Atan X | _ => fst (spirals X (integer 1 +' power X 2) n) end
  end.

Definition coefficients f X := let S := shapes f X in fun n => rational (weight f n) *' S n.

Lemma coefficients_ok f X x n : within X x -> within (coefficients f X n) (coefficient f x n).
Proof.
  intros H. apply times_range_ok; [apply rational_ok|].
  assert (W : forall A B a b, within A a -> within B b -> within (wave I.neg A B n) (wave Ropp a b n)).
  { induction n; cbn [wave]; auto with values. }
  destruct f; cbv beta iota zeta delta [shapes shape]; try (apply W; auto using sine_ok, cosine_ok with values);
    try apply (image_ok Exp _ _ H); destruct n; try apply (image_ok _ _ _ H); cbn [apply]; auto 6 with values.
  apply spirals_ok; auto with values.
Qed.

Definition is_smooth f X :=
  match f with Inv => has_sign true X ||| has_sign true (I.neg X) | Sqrt | Ln => has_sign true X | _ => true end.

Definition remainders f n A U := let X := I.join A U in if is_smooth f X then coefficients f X n else I.whole.

Lemma remainders_ok f n A U a u : within A a -> within U u -> within (remainders f n A U) (remainder f n a u).
Proof.
  intros HA HU. unfold remainders. destruct is_smooth eqn:S; [|apply whole_ok].
  assert (B : forall x, Rmin a u <= x <= Rmax a u -> within (I.join A U) x) by (intro; apply between_ok; apply join_ok; auto).
  destruct (remainder_ok f n a u) as (x & X & ->); [|auto using coefficients_ok].
  intros x X%B. destruct f; cbn [is_smooth smooth] in *; try easy; try exact (has_sign_ok _ _ _ X S).
  succeeded; [apply (has_sign_ok _ _ _ X) in Heqb | apply (has_sign_ok _ _ _ (neg_ok _ _ X)) in S]; cbn in *; lra.
Qed.
