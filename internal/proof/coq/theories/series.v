(* The Taylor series of the elementary functions. *)

Inductive function := Inv | Sqrt | Exp | Ln | Sin | Cos | Atan.
Scheme Equality for function.

Definition apply f :=
  match f with Inv => Rinv | Sqrt => sqrt | Exp => exp | Ln => ln | Sin => sin | Cos => cos | Atan => atan end.

Definition smooth f x := match f with Inv => x <> 0 | Sqrt | Ln => 0 < x | _ => True end.

Fixpoint wave {T} (negate : T -> T) value slope n : T :=
  match n with O => value | S n => wave negate slope (negate value) n end.

Definition spiral n x := cos (atan x) ^ n * sin (INR n * (atan x + PI / 2)).

(* Derivative n of a function is a rational multiple of its shape n. *)
Definition shape f n x :=
  match f, n with
  | Exp, _ => exp x
  | Sin, _ => wave Ropp (sin x) (cos x) n
  | Cos, _ => wave Ropp (cos x) (- sin x) n
  | Inv, _ => - (- / x) ^ S n
  | _, O => apply f x
  | Ln, S _ => - (- / x) ^ n
  | Sqrt, S m => (/ sqrt x) ^ S (2 * m)
  | Atan, S _ => spiral n x
  end.

Definition count n := Z.of_nat n # 1.

Definition rate f n : Q :=
  match f, n with
  | Inv, _ => count (S n)
  | Sqrt, _ => (1 # 2) - count n
  | (Ln | Atan), S _ => count n
  | _, _ => 1
  end.

Fixpoint weight f n : Q := match n with O => 1 | S m => Qred (weight f m * rate f m / count n) end.

Definition coefficient f x n := Q2R (weight f n) * shape f n x.

Fixpoint horner (c : nat -> R) k n d := match n with O => 0 | S n => c k + d * horner c (S k) n d end.

(* What takes the place of coefficient n, if the series about a is to end there. *)
Definition remainder f n a u :=
  if Req_EM_T u a then coefficient f a n else (apply f u - horner (coefficient f a) 0 n (u - a)) / (u - a) ^ n.

Lemma count_ok n : Q2R (count n) = INR n.
Proof. unfold count. now rewrite Q2R_integer, INR_IZR_INZ. Qed.
#[export] Hint Rewrite count_ok : real.

Lemma coefficient_0 f x : coefficient f x 0 = apply f x.
Proof. unfold coefficient. cbn [weight]. rewrite Q2R_integer. destruct f; cbn; ring. Qed.

Lemma expansion f n a u : apply f u = horner (coefficient f a) 0 n (u - a) + remainder f n a u * (u - a) ^ n.
Proof.
  unfold remainder. destruct Req_EM_T as [->|]; [destruct n; cbn; rewrite coefficient_0; ring|].
  field. apply pow_nonzero. lra.
Qed.

Lemma angle x : sin (atan x) = x * cos (atan x) /\ cos (atan x) ^ 2 = / (1 + x ^ 2).
Proof.
  assert (S : sin (atan x) = x * cos (atan x)) by (rewrite sin_atan, cos_atan; unfold Rdiv; ring).
  split; [easy|]. pose proof (sin2_cos2 (atan x)) as P. rewrite S in P. unfold Rsqr in P. field_simplify_eq; nra.
Qed.

Lemma turn n a : sin (INR (S n) * (a + PI / 2)) = cos (INR n * (a + PI / 2)) * cos a - sin (INR n * (a + PI / 2)) * sin a
  /\ cos (INR (S n) * (a + PI / 2)) = - cos (INR n * (a + PI / 2)) * sin a - sin (INR n * (a + PI / 2)) * cos a.
Proof.
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l. generalize (INR n * (a + PI / 2)). intros b.
  rewrite (sin_plus b), (cos_plus b), sin_plus, cos_plus, sin_PI2, cos_PI2. split; ring.
Qed.

Lemma spiral_0 x : spiral 0 x = 0.
Proof. unfold spiral. cbn. rewrite Rmult_0_l, sin_0. ring. Qed.

Lemma spiral_1 x : spiral 1 x = / (1 + x ^ 2).
Proof.
  unfold spiral. rewrite (proj1 (turn 0 _)), <- (proj2 (angle x)). cbn. rewrite Rmult_0_l, sin_0, cos_0. ring.
Qed.

Lemma spiral_next n x : spiral (S (S n)) x = - ((2 * x * spiral (S n) x + spiral n x) * / (1 + x ^ 2)).
Proof.
  unfold spiral. rewrite (proj1 (turn (S n) _)), (proj1 (turn n _)), (proj2 (turn n _)).
  destruct (angle x) as [-> C]. rewrite <- C. cbn [pow]. set (c := cos (atan x)) in *.
  assert (U : c * c * (1 + x ^ 2) = 1) by (replace (c * c) with (c ^ 2) by ring; rewrite C; field; nra).
  apply Rminus_diag_uniq. transitivity (c * c * c ^ n * sin (INR n * (atan x + PI / 2)) * (1 - c * c * (1 + x ^ 2))); [|rewrite U]; ring.
Qed.

Module Derivatives.
Import Coquelicot.Hierarchy Coquelicot.Derive Coquelicot.AutoDerive.

Lemma wave_derivative n : forall (f g : R -> R) x, is_derive f x (g x) -> is_derive g x (- f x) ->
  is_derive (fun y => wave Ropp (f y) (g y) n) x (wave Ropp (f x) (g x) (S n)).
Proof.
  induction n; intros f g x F G; [exact F|]. apply (IHn g (fun y => - f y)); [exact G | exact (is_derive_opp _ _ _ F)].
Qed.

Lemma shape_derivative f n x : smooth f x -> derivable_pt_lim (shape f n) x (Q2R (rate f n) * shape f (S n) x).
Proof.
  intros D. apply is_derive_Reals.
  assert (I : forall m, x <> 0 -> is_derive (fun x => - (- / x) ^ S m) x (INR (S m) * - (- / x) ^ S (S m))).
  { intros m N. auto_derive; [easy|]. fold (INR (S m)). cbn [pow INR]. now field. }
  unfold shape. destruct f; cbn [rate smooth] in *.
  - rewrite count_ok. auto.
  - pose proof (sqrt_lt_R0 _ D). autorewrite with real. destruct n; cbn [apply].
    + auto_derive; [easy|]. cbn. field. lra.
    + replace (2 * S n)%nat with (S (S (2 * n))) by lia. assert (M : INR (S n) = (INR (S (2 * n)) + 1) / 2).
      { rewrite !S_INR, mult_INR. cbn. field. }
      rewrite M. generalize (2 * n)%nat. intros m. auto_derive; [lra|]. cbn [pow INR]. field. lra.
  - rewrite Q2R_integer. auto_derive; [easy | ring].
  - destruct n; autorewrite with real; [|apply I; lra]. cbn [apply]. auto_derive; [easy | field; lra].
  - rewrite Q2R_integer, Rmult_1_l. apply (wave_derivative n sin cos); auto_derive; easy || ring.
  - rewrite Q2R_integer, Rmult_1_l. apply (wave_derivative n cos (fun x => - sin x)); auto_derive; easy || ring.
  - destruct n; autorewrite with real.
    + rewrite spiral_1, Rmult_1_l. apply is_derive_Reals, derivable_pt_lim_atan.
    + unfold spiral. rewrite (proj1 (turn (S n) _)). remember (INR (S n)) as k eqn:K.
      auto_derive; [easy|]. change (match n with O => 1 | _ => INR n + 1 end) with (INR (S n)).
      rewrite <- K. change (x * (x * 1)) with (x ^ 2). rewrite <- (proj2 (angle x)). cbn [pow]. ring.
Qed.
End Derivatives.

Lemma horner_last c d n : forall k, horner c k (S n) d = horner c k n d + c (n + k)%nat * d ^ n.
Proof. induction n; intros k; [cbn; ring|]. cbn [horner] in *. rewrite IHn, <- plus_n_Sm. cbn. ring. Qed.

(* Taylor's theorem, with Lagrange's remainder. *)
Lemma remainder_ok f n a u : (forall x, Rmin a u <= x <= Rmax a u -> smooth f x) ->
  exists x, Rmin a u <= x <= Rmax a u /\ remainder f n a u = coefficient f x n.
Proof.
  intros D. unfold remainder. pose proof (conj (Rmin_l a u) (Rmax_l a u)) as A. pose proof (conj (Rmin_r a u) (Rmax_r a u)) as U.
  destruct Req_EM_T as [|N]; [now exists a|]. destruct n; [exists u; rewrite coefficient_0; split; [easy | cbn; field]|].
  assert (F : forall k c, INR (fact k) * c / INR (fact k) = c) by (intros; field; apply INR_fact_neq_0).
  destruct (Taylor.Cor_Taylor_Lagrange (Rmin a u) (Rmax a u) n (fun k x => INR (fact k) * coefficient f x k)) with (2 := A) (3 := U)
    as (x & E & B).
  - intros k x _ X. unfold coefficient. cbn [weight]. autorewrite with real. rewrite fact_simpl, mult_INR.
    eapply equal_value; [do 2 apply derivable_pt_lim_scal; apply Derivatives.shape_derivative; auto|]. field. now apply not_0_INR.
  - exists x. split; [destruct B; lra|]. rewrite F, coefficient_0 in E.
    replace (sum_f_R0 _ n) with (horner (coefficient f a) 0 (S n) (u - a)) in E.
    + cbn [fact INR] in E. rewrite Rmult_1_l in E. rewrite E. field. apply pow_nonzero. lra.
    + clear - F. induction n; cbn [sum_f_R0]; rewrite horner_last, F, Nat.add_0_r, <- ?IHn; cbn [horner]; ring.
Qed.

Lemma asin_by_atan x : 0 <= 1 - x ^ 2 -> asin x = 2 * atan (x / (1 + sqrt (1 - x ^ 2))) /\ acos x = PI / 2 - asin x.
Proof.
  intros H. assert (X : -1 <= x <= 1) by nra. split; [|now apply acos_asin].
  rewrite <- Rsqr_pow2, <- cos_asin by easy. rewrite <- (sin_asin x X) at 2.
  pose proof (asin_bound x) as B. pose proof PI_RGT_0. replace (asin x) with (2 * (asin x / 2)) in * by field.
  set (h := asin x / 2) in *. assert (0 < cos h) by (apply cos_gt_0; lra).
  rewrite sin_2a, cos_2a_cos. replace (_ / _) with (tan h) by (unfold tan; field; nra). rewrite atan_tan; lra.
Qed.

Lemma entropy_bounds u : 0 < u -> - (2 * sqrt u) <= u * ln u <= u * (u - 1).
Proof.
  intros U. assert (L : forall x, 0 < x -> ln x <= x - 1).
  { intros x X. pose proof (exp_ineq1_le (ln x)) as E. rewrite exp_ln in E; lra. }
  split; [|specialize (L u U); nra]. pose proof (sqrt_lt_R0 _ U) as S. rewrite <- (sqrt_sqrt u) at 2 3 by lra.
  rewrite ln_mult by easy. specialize (L _ (Rinv_0_lt_compat _ S)). rewrite ln_Rinv in L by easy.
  assert (sqrt u * / sqrt u = 1) by (field; lra). assert (-1 <= sqrt u * ln (sqrt u)) by nra. nra.
Qed.
