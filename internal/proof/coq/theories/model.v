(* Taylor models: the terms of a polynomial by degree, and the range of its error. *)

Local Notation polynomial := (poly intervals).
Definition model := (list polynomial * range)%type.

Definition ball (p : polynomial) := let L := least intervals Mixed p in from L (I.neg L).
Definition balls := fold_right (fun p => plus_range (ball p)) I.zero.
Definition joined := fold_right (add intervals) Zero.
Definition reach (p : polynomial) := from (least intervals One p) (I.neg (least intervals One (negate _ p))).

Definition fixed (X : range) : model := ([@Const intervals X], I.zero).
Definition flat X : model := let C := center X in ([@Const intervals C], X -' C).
Definition plus_model (m n : model) : model := (add_lists _ (fst m) (fst n), snd m +' snd n).
Definition scale_model (K : range) (m : model) : model := (map (scale intervals K) (fst m), K *' snd m).
Definition model_range (m : model) := reach (joined (fst m)) +' snd m.

(* Terms of a degree from n up go into the error. *)
Fixpoint times_parts n (l m : list polynomial) : model :=
  match l, n with
  | [], _ => ([], I.zero)
  | _, O => ([], balls l *' balls m)
  | p :: l, S k =>
    let rest := times_parts k l m in
    plus_model (map (mul _ p) (firstn n m), ball p *' balls (skipn n m)) (Zero :: fst rest, snd rest)
  end.

Definition times_model order (m n : model) :=
  plus_model (times_parts (S order) (fst m) (fst n)) ([], balls (fst m) *' snd n +' snd m *' (balls (fst n) +' snd n)).

Fixpoint power_model order m n :=
  match n with
  | xH => m
  | xO n => let h := power_model order m n in times_model order h h
  | xI n => let h := power_model order m n in times_model order (times_model order h h) m
  end.

Fixpoint horner_model order (C : nat -> range) k n offset : model :=
  match n with
  | O => ([], I.zero)
  | S n => plus_model (fixed (C k)) (times_model order offset (horner_model order C (S k) n offset))
  end.

Definition clamp C X := greater (I.neg (greater (I.neg C) (I.neg (top X)))) (I.neg (top (I.neg X))).

Definition compose order f (m : model) X :=
  let A := center (clamp (match fst m with Const C :: _ => C | _ => I.zero end) X) in
  plus_model (horner_model order (coefficients f A) 0 (S order) (plus_model (fixed (I.neg A)) m))
    (flat (remainders f (S order) A X *' power (X -' A) (S order))).

(* For d = a - b and any s, the maximum is s * a + (1 - s) * b + max ((1 - s) * d) (- s * d). *)
Definition max_model (m n : model) D :=
  if has_sign false D then m else if has_sign false (I.neg D) then n else
  let S := center (over (top D) (top D +' top (I.neg D))) in
  let T := integer 1 -' S in
  let gap := greater (T *' D) (I.neg S *' D) in
  plus_model (plus_model (scale_model S m) (scale_model T n))
    (flat (if has_sign false S &&& has_sign false T then I.meet gap nonnegative else gap)).

(* The Bernstein coefficients are those of the terms up to a degree. *)
Definition model_has_sign strict variables degree (m : model) :=
  has_sign strict (model_range m) |||
  stays_signed _ variables strict (shift intervals (model_range (skipn (S degree) (fst m), snd m)) (joined (firstn (S degree) (fst m)))).

Section Point.
Variable t : nat -> R.
Hypothesis cube : forall k, -1 <= t k <= 1.

Fixpoint sums (l : list polynomial) v : Prop :=
  match l with [] => v = 0 | p :: l => exists a b, takes _ t 0 p a /\ sums l b /\ v = a + b end.

Definition models (m : model) v := exists a e, sums (fst m) a /\ within (snd m) e /\ v = a + e.

Lemma nil_ok : sums [] 0. Proof. easy. Qed.
Lemma cons_ok p l a b : takes _ t 0 p a -> sums l b -> sums (p :: l) (a + b). Proof. cbn. eauto. Qed.
Lemma pair_ok l E a e : sums l a -> within E e -> models (l, E) (a + e). Proof. unfold models. eauto. Qed.
Lemma range_ok d (X : range) x : within X x -> takes intervals t d (@Const intervals X) x. Proof. easy. Qed.
Lemma scaled_ok (K : range) k p v : within K k -> takes _ t 0 p v -> takes _ t 0 (scale intervals K p) (k * v).
Proof. apply (scale_ok intervals). Qed.
Hint Resolve nil_ok cons_ok pair_ok range_ok scaled_ok : values.

Lemma ball_ok p v : takes _ t 0 p v -> within (ball p) v.
Proof.
  intros H. destruct (least_ok _ t cube p Mixed 0 v 1 H) as (a & A & ?), (least_ok _ t cube p Mixed 0 v (-1) H) as (b & B & ?);
    cbn; try lra. apply (from_ok _ _ a (- b)); [easy | now apply neg_ok | lra].
Qed.

Lemma reach_ok p v : takes _ t 0 p v -> within (reach p) v.
Proof.
  intros H. destruct (least_ok _ t cube p One 0 v 1 H eq_refl) as (a & A & ?).
  destruct (least_ok _ t cube _ One 0 _ 1 (negate_ok _ _ _ _ _ H) eq_refl) as (b & B & ?).
  apply (from_ok _ _ a (- b)); [easy | now apply neg_ok | lra].
Qed.
Hint Resolve ball_ok reach_ok : values.

Lemma balls_ok l : forall v, sums l v -> within (balls l) v.
Proof. unfold balls. induction l; cbn [sums fold_right]; intros; unpack; auto with values. Qed.

Lemma joined_ok l : forall v, sums l v -> takes _ t 0 (joined l) v.
Proof. unfold joined. induction l; cbn [sums fold_right]; intros; unpack; auto with values. Qed.

Lemma map_ok f k : (forall p v, takes _ t 0 p v -> takes _ t 0 (f p) (k * v)) -> forall l v, sums l v -> sums (map f l) (k * v).
Proof. intros F. induction l; cbn [map]; intros v H; cbn in H; unpack; encloses. Qed.

Lemma cut_ok n : forall l v, sums l v -> exists a b, sums (firstn n l) a /\ sums (skipn n l) b /\ v = a + b.
Proof.
  induction n; intros l v H; [exists 0, v; repeat split; easy || ring|]. destruct l; [exists 0, 0; cbn in *; lra|].
  destruct H as (x & y & P & (a & b & A & B & ->)%IHn & ->). exists (x + a), b. repeat split; [now apply cons_ok | easy | ring].
Qed.

Lemma plus_model_ok m n x y : models m x -> models n y -> models (plus_model m n) (x + y).
Proof.
  assert (L : forall l m a b, sums l a -> sums m b -> sums (add_lists _ l m) (a + b)).
  { induction l; intros [|q k] u w U W; cbn [add_lists]; cbn in U, W; unpack; encloses. }
  unfold plus_model. intros (? & ? & ? & ? & ->) (? & ? & ? & ? & ->). encloses.
Qed.

Lemma scale_model_ok K k m x : within K k -> models m x -> models (scale_model K m) (k * x).
Proof.
  unfold scale_model. intros H (a & e & A & E & ->). apply (map_ok (scale intervals K) k) in A; [encloses | auto with values].
Qed.

Lemma fixed_ok X x : within X x -> models (fixed X) x.
Proof. unfold fixed. intros. encloses. Qed.

Lemma flat_ok X x : within X x -> models (flat X) x.
Proof. unfold flat. destruct (center_ok X). intros. cbv zeta. encloses. Qed.

Lemma model_range_ok m x : models m x -> within (model_range m) x.
Proof. unfold model_range. intros (? & ? & ?%joined_ok & ? & ->). auto with values. Qed.
Hint Resolve balls_ok plus_model_ok scale_model_ok fixed_ok flat_ok : values.

Lemma times_parts_ok m b l : sums m b -> forall n a, sums l a -> models (times_parts n l m) (a * b).
Proof.
  intros M. induction l as [|p l IH]; intros n a L; [cbn in L; subst; destruct n; cbn [times_parts]; encloses|].
  destruct n; cbn [times_parts]; [encloses|]. destruct L as (x & y & P & (c & e & C & E & Y)%(IH n) & ->).
  destruct (cut_ok (S n) _ _ M) as (low & high & Low & High & B).
  apply (map_ok (mul _ p) x) in Low; [|auto with values]. encloses. rewrite Rmult_plus_distr_r, Y, B. ring.
Qed.

Lemma times_model_ok order m n x y : models m x -> models n y -> models (times_model order m n) (x * y).
Proof.
  unfold times_model. intros (a & ? & A & ? & ->) (b & ? & B & ? & ->). pose proof (times_parts_ok _ _ _ B (S order) _ A). encloses.
Qed.
Hint Resolve times_model_ok : values.

Lemma power_model_ok order m x n : models m x -> models (power_model order m n) (x ^ Pos.to_nat n).
Proof.
  intros H. induction n; cbn [power_model]; encloses; rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO, ?Pos2Nat.inj_1;
    cbn [Nat.mul pow]; rewrite ?pow_add; cbn [pow]; ring.
Qed.

Lemma compose_ok order f m X x : models m x -> within X x -> models (compose order f m X) (apply f x).
Proof.
  intros M H. unfold compose. set (C := clamp _ _). destruct (center_ok C) as [a A]. rewrite (expansion f (S order) a x).
  apply plus_model_ok; [|apply flat_ok, times_range_ok; [now apply remainders_ok | apply power_ok; encloses]].
  generalize 0%nat. induction (S order); intros k; cbn [horner_model horner]; [encloses|].
  apply plus_model_ok; [now apply fixed_ok, coefficients_ok | apply times_model_ok; [encloses | auto]].
Qed.

Lemma max_model_ok m n D a b : models m a -> models n b -> within D (a - b) -> models (max_model m n D) (Rmax a b).
Proof.
  intros M N H. unfold max_model. destruct (has_sign false D) eqn:P; [|destruct (has_sign false (I.neg D)) eqn:Q].
  - apply (has_sign_ok _ _ _ H) in P. cbn in P. rewrite Rmax_left; easy || lra.
  - apply (has_sign_ok _ _ _ (neg_ok _ _ H)) in Q. cbn in Q. rewrite Rmax_right; easy || lra.
  - set (C := over _ _). destruct (center_ok C) as [s S]. assert (T : within (integer 1 -' center C) (1 - s)) by encloses.
    replace (Rmax a b) with (s * a + (1 - s) * b + Rmax ((1 - s) * (a - b)) (- s * (a - b)))
      by (unfold Rmax; repeat destruct Rle_dec; lra).
    apply plus_model_ok; [auto with values|]. apply flat_ok.
    condition B; [apply meet_ok|]; auto with values. succeeded.
    apply (has_sign_ok _ _ _ S) in Heqb0. apply (has_sign_ok _ _ _ T) in B. cbn in Heqb0, B.
    apply nonnegative_ok. unfold Rmax. destruct Rle_dec; nra.
Qed.

Lemma model_has_sign_ok strict n degree m x : models m x -> model_has_sign strict n degree m = true -> signed strict x.
Proof.
  unfold model_has_sign. intros M E. succeeded; [exact (has_sign_ok _ _ _ (model_range_ok _ _ M) Heqb)|].
  apply (stays_signed_ok _ t cube _ _ _ 0%nat _ E). destruct M as (? & e & (a & b & A & B & ->)%(cut_ok (S degree)) & ? & ->).
  replace (a + b + e) with (b + e + a) by ring. apply (shift_ok intervals); [apply model_range_ok, pair_ok | apply joined_ok]; easy.
Qed.
End Point.
