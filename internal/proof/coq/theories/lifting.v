(* Sums of squares: nodes as polynomials on the cube, and the constraints that hold between those. *)

(* Machine floats are fast, but round outward even what is exact. *)
Module MachineIntervals := Float_full.FloatIntervalFull Primitive_ops.PrimitiveFloat.
Module LongFloats := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module LongIntervals := Float_full.FloatIntervalFull LongFloats.
Module Fast := Enclosures MachineIntervals.
Module Fine := Enclosures LongIntervals.
Definition fast := Primitive_ops.PrimitiveFloat.PtoP 53.
Definition fine := LongFloats.PtoP 90.

(* [Val i] is the polynomial of node i so far, and [Fit k] that of coordinate k, which stands for a power of a form. *)
Inductive term := Num (q : Q) | Val (i : positive) | Fit (k : nat) | Plus (a b : term) | Times (a b : term).
Definition quantity := (form * nat)%type.

Definition Opposite := Times (Num (-1)).
Definition Minus a b := Plus a (Opposite b).
Definition Raised a n := Nat.iter n (Times a) (Num 1).
Definition Linear f := let 'Form c l := f in fold_right (fun x => Plus (Times (Num (snd x)) (Val (fst x)))) (Num c) l.

Inductive special := Rational (q : Q) | QuarterTurns (k : Z) | EighthTurn | Logarithm (j : positive) (inverse : bool) (m n : nat).

Inductive reason :=
| Identity
| Known (x : fact)
| Defining (i : positive)
| Exceeds (i : positive) (first : bool)
| Chooses (i : positive) (first : bool)
| Parabola (i : positive) (above : bool) (point height slope curvature : Q)
| Expansion (remainder : positive)
| Special (i : positive) (s : special).

Inductive constraint := Edge (k : nat) (upper : bool) | Stated (e : term) (why : reason).
Inductive summand := Summand (k : Q) (constraints : list nat) (root : option (list (Q * list nat))).

Record lifting := Lifting {
  coordinates : list (quantity * side);
  definitions : list (positive * term * reason);
  constraints : list constraint;
  summands : list summand }.

Fixpoint rational_spirals x n : Q * Q :=
  match n with
  | O => (0, / (1 + x * x))%Q
  | S n => let (a, b) := rational_spirals x n in (b, Qred (- ((2 * x * b + a) * / (1 + x * x))))
  end.

Fixpoint Horner (c : nat -> term) k n d := match n with O => Num 0 | S n => Plus (c k) (Times d (Horner c (S k) n d)) end.

Definition product_relation r s :=
  match r, s with
  | Null, _ | _, Null => Some Null
  | NonNull, _ | _, NonNull => None
  | Positive, Positive => Some Positive
  | _, _ => Some NonNegative
  end.

(* Whether a multiple of something in a relation to 0 is positive, provided that it is not negative. *)
Definition weighted k r :=
  match r with
  | Null => Some false
  | NonNull => None
  | _ => need rational_signed false k; Some (relation_beq r Positive &&& rational_signed true k)
  end.

Lemma product_relation_ok r s u x y : product_relation r s = Some u -> related r x -> related s y -> related u (x * y).
Proof. destruct r, s; cbn; intros [= <-]; cbn; nra. Qed.

Lemma weighted_ok k r s x : weighted k r = Some s -> related r x -> signed s (Q2R k * x).
Proof.
  pose proof (rational_signed_ok false k) as N. pose proof (rational_signed_ok true k) as P. unfold weighted.
  destruct r, (rational_signed false k), (rational_signed true k); intros [= <-]; cbn in *;
    try specialize (N eq_refl); try specialize (P eq_refl); nra.
Qed.

Lemma quarter_turns k : let n := Z.to_nat (k mod 4) in
  sin (IZR k * (PI / 2)) = wave Ropp 0 1 n /\ cos (IZR k * (PI / 2)) = wave Ropp 1 0 n.
Proof.
  intros n. replace (IZR k * (PI / 2)) with (2 * (IZR (k / 4) * PI) + INR n * (0 + PI / 2)).
  - rewrite sin_plus, cos_plus, cos_2a_sin, sin_2a, (sin_eq_0_1 (IZR (k / 4) * PI)) by eauto.
    assert (N : (n < 4)%nat) by (pose proof (Z.mod_pos_bound k 4); lia). do 4 try destruct n as [|n]; try lia;
      repeat rewrite ?(proj1 (turn _ _)), ?(proj2 (turn _ _)); cbn [INR wave]; rewrite Rmult_0_l, sin_0, cos_0; split; ring.
  - unfold n. rewrite INR_IZR_INZ, Z2Nat.id by now apply Z.mod_pos_bound. rewrite (Z.div_mod k 4) at 3 by easy.
    rewrite plus_IZR, mult_IZR. field.
Qed.

Section Lifting.
Variables (g : graph) (known : list fact) (e : Fine.enclosure fine) (l : lifting).

Definition constant_of a := as_constant (form_of g a).

(* The shapes of a function at the value of a node. *)
Definition shape_terms f a : option (nat -> term) :=
  do s <- number_of g (Apply f a);
  match f, constant_of a with
  | Exp, _ => Some (fun _ => Val s)
  | Sin, _ => do c <- number_of g (Apply Cos a); Some (wave Opposite (Val s) (Val c))
  | Cos, _ => do c <- number_of g (Apply Sin a); Some (wave Opposite (Val s) (Opposite (Val c)))
  | Ln, Some q => Some (fun n => match n with O => Val s | _ => Num (- rational_power (- / q) n) end)
  | Sqrt, Some q => need rational_signed true q; Some (fun n => Times (Val s) (Num (rational_power (/ q) n)))
  | Atan, Some q => Some (fun n => match n with O => Val s | _ => Num (fst (rational_spirals q n)) end)
  | _, _ => None
  end.

Definition special_value f a s : option term :=
  match s, f, constant_of a with
  | Rational r, Sqrt, Some q => need rational_signed false r &&& Qeq_bool q (r * r); Some (Num r)
  | Rational _, (Exp | Cos), Some q => need Qeq_bool q 0; Some (Num 1)
  | Rational _, (Sin | Atan), Some q => need Qeq_bool q 0; Some (Num 0)
  | Rational _, Ln, Some q => need Qeq_bool q 1; Some (Num 0)
  | EighthTurn, Atan, Some q => do pi <- number_of g HalfTurn; need Qeq_bool q 1; Some (Times (Num (1 # 4)) (Val pi))
  | QuarterTurns k, (Sin | Cos), _ =>
    do pi <- number_of g HalfTurn; need same_form (form_of g a) (multiple ((k # 1) * (1 # 2)) (atom pi));
    Some ((if function_beq f Sin then wave Opposite (Num 0) (Num 1) else wave Opposite (Num 1) (Num 0)) (Z.to_nat (k mod 4)))
  | Logarithm j inverse m n, Ln, Some q =>
    match node_at g j with
    | Some (Apply Ln b) =>
      do r <- constant_of b;
      need rational_signed true q &&& rational_signed true r;
      need Qeq_bool (rational_power q (S m)) (rational_power (if inverse then / r else r) n);
      Some (Times (Num ((if inverse then - count n else count n) / count (S m))) (Val j))
    | _ => None
    end
  | _, _, _ => None
  end.

Definition touches f u (above : bool) point height slope curvature :=
  let Q := Fine.rational fine in
  let less X q := Fine.plus_range fine X (LongIntervals.neg (Q q)) in
  let holds X := Fine.has_sign false (if above then LongIntervals.neg X else X) in
  let U := Fine.operand fine g known e f u in
  let C := Fine.coefficients fine f (Q point) in
  holds (Fine.plus_range fine (less (C 0%nat) height) (Fine.times_range fine (less (C 1%nat) slope) (less U point))) &&&
  holds (less (Fine.remainders fine f 2 (Q point) U) curvature).

(* What a reason says. *)
Definition content_of why : option (relation * term) :=
  match why with
  | Identity => Some (Null, Num 0)
  | Known (Fact r f as x) => need knows known x; Some (r, Linear f)
  | Defining i =>
    do n <- node_at g i;
    match n with
    | Sum f => Some (Null, Minus (Val i) (Linear f))
    | Product a b => Some (Null, Minus (Val i) (Times (Val a) (Val b)))
    | Power a n => Some (Null, Minus (Val i) (Raised (Val a) (Pos.to_nat n)))
    | Quotient a b => need Fine.knows_of g known NonNull b; Some (Null, Minus (Times (Val i) (Val b)) (Val a))
    | Apply Sqrt a => need Fine.knows_of g known NonNegative a; Some (Null, Minus (Times (Val i) (Val i)) (Val a))
    | Maximum _ a b _ => Some (Null, Times (Minus (Val i) (Val a)) (Minus (Val i) (Val b)))
    | _ => None
    end
  | Exceeds i first =>
    match node_at g i with Some (Maximum _ a b _) => Some (NonNegative, Minus (Val i) (Val (if first then a else b))) | _ => None end
  | Chooses i first =>
    match node_at g i with
    | Some (Maximum _ a b d) =>
      let D := Fine.range_of fine e d in
      need Fine.is_difference g a b d &&& Fine.has_sign false (if first then D else LongIntervals.neg D);
      Some (Null, Minus (Val i) (Val (if first then a else b)))
    | _ => None
    end
  | Parabola i above point height slope curvature =>
    match node_at g i with
    | Some (Apply f u) =>
      let d := Minus (Val u) (Num point) in
      let p := Plus (Num height) (Times d (Plus (Num slope) (Times d (Num curvature)))) in
      need touches f u above point height slope curvature; Some (NonNegative, if above then Minus p (Val i) else Minus (Val i) p)
    | _ => None
    end
  | Expansion r =>
    match node_at g r with
    | Some (Remainder f n a u) =>
      do j <- number_of g (Apply f u); do shapes <- shape_terms f a;
      let d := Minus (Val u) (Val a) in
      Some (Null, Minus (Val j) (Plus (Horner (fun k => Times (Num (weight f k)) (shapes k)) 0 n d) (Times (Val r) (Raised d n))))
    | _ => None
    end
  | Special i s => match node_at g i with Some (Apply f a) => do x <- special_value f a s; Some (Null, Minus (Val i) x) | _ => None end
  end.

Fixpoint expand A (val : positive -> option (poly A)) (fit : nat -> option (poly A)) x : option (poly A) :=
  match x with
  | Num q => Some (Const (of_Q A q))
  | Val i => val i
  | Fit k => fit k
  | Plus a b => do p <- expand A val fit a; do q <- expand A val fit b; Some (add A p q)
  | Times a b => do p <- expand A val fit a; do q <- expand A val fit b; Some (trim A (mul A p q))
  end.

(* A term as a polynomial in the values of the nodes. *)
Definition symbolic :=
  let val i := Some (monomial rationals (Pos.to_nat i) (of_Q rationals 1)) in
  expand rationals val (fun k => do x <- nth_error (coordinates l) k; expand rationals val (fun _ => None) (Raised (Linear (fst (fst x))) (snd (fst x)))).

Definition justified x why : option relation :=
  do c <- content_of why; do p <- symbolic (Minus x (snd c)); match trim _ p with Zero => Some (fst c) | _ => None end.

Definition covers (x : quantity * side) :=
  let '(f, n, (lo, hi)) := x in
  let X := Fine.power fine (Fine.form_range fine e f) n in
  let beyond k q Y :=
    Fine.has_sign false (Fine.plus_range fine Y (Fine.rational fine q)) |||
    (n =? 1)%nat &&& knows known (Fact NonNegative (plus_multiple (constant q) k f)) in
  beyond 1%Q (- lo)%Q X &&& beyond (-1)%Q hi (LongIntervals.neg X).

Definition relation_of c := match c with Edge _ _ => Some NonNegative | Stated x why => justified x why end.
Definition is_defined (d : positive * term * reason) :=
  let '(i, x, why) := d in match justified (Minus (Val i) x) why with Some Null => true | _ => false end.

Section Arithmetic.
Variable A : arithmetic.

Definition lifted (values : PositiveMap.t (poly A)) :=
  expand A (fun i => PositiveMap.find i values) (fun k =>
    do x <- nth_error (coordinates l) k; Some (shift A (of_Q A (middle (snd x))) (monomial A k (of_Q A (radius (snd x)))))).

Fixpoint define (ds : list (positive * term * reason)) values :=
  match ds with [] => Some values | (i, x, _) :: ds => do p <- lifted values x; define ds (PositiveMap.add i (trim A p) values) end.

Definition constraint_poly values c :=
  match c with
  | Edge k upper => Some (shift A (of_Q A 1) (monomial A k (of_Q A (if upper then -1 else 1))))
  | Stated x _ => lifted values x
  end.

Definition sparse (terms : list (Q * list nat)) :=
  fold_right (fun x => add A (fold_right (fun k => mul A (monomial A k (of_Q A 1))) (Const (of_Q A (fst x))) (snd x))) Zero terms.

Fixpoint constraint_product (cs : list (option relation * option (poly A))) (ks : list nat) :=
  match ks with
  | [] => Some (Positive, Const (of_Q A 1))
  | k :: ks =>
    match nth_error cs k, constraint_product cs ks with
    | Some (Some r, Some p), Some (s, q) => do u <- product_relation r s; Some (u, mul A p q)
    | _, _ => None
    end
  end.

Definition with_root (x : relation * poly A) root :=
  match root, x with
  | None, _ => Some x
  | Some terms, (Null, p) => Some (Null, mul A p (sparse terms))
  | Some terms, (r, p) => let q := sparse terms in do u <- product_relation r NonNegative; Some (u, mul A p (mul A q q))
  end.

Fixpoint subtract cs ss strict (rest : poly A) :=
  match ss with
  | [] => stays_signed A (length (coordinates l)) strict (trim A rest)
  | Summand k ks root :: ss =>
    match (do x <- constraint_product cs ks; do y <- with_root x root; do s <- weighted k (fst y); Some (s, snd y)) with
    | Some (s, p) => subtract cs ss (strict &&& negb s) (add A rest (scale A (of_Q A (- k)) p))
    | None => false
    end
  end.

Definition adds_up (cs : list (constraint * option relation)) strict f :=
  match (do values <- define (definitions l) (PositiveMap.empty _); do target <- lifted values (Linear f); Some (values, target)) with
  | Some (values, target) => subtract (map (fun c => (snd c, constraint_poly values (fst c))) cs) (summands l) strict target
  | None => false
  end.
End Arithmetic.

(* An identity needs exact arithmetic, but a sum with a margin does not. *)
Definition lifting_has_sign strict f :=
  every covers (coordinates l) &&& every is_defined (definitions l) &&&
  let cs := map (fun c => (c, relation_of c)) (constraints l) in
  adds_up (Fast.intervals fast) cs strict f ||| adds_up rationals cs strict f.

Variables (v : positive -> R) (inputs : list R) (box : list (positive * side)).
Hypotheses (fit : fits v inputs g) (facts : Forall (is_so v) known) (enclosed : Fine.encloses_all fine v box e).

Definition amount (x : quantity) := value v (fst x) ^ snd x.

Fixpoint worth x :=
  match x with
  | Num q => Q2R q
  | Val i => v i
  | Fit k => match nth_error (coordinates l) k with Some x => amount (fst x) | None => 0 end
  | Plus a b => worth a + worth b
  | Times a b => worth a * worth b
  end.

Lemma Opposite_ok a : worth (Opposite a) = - worth a.
Proof. cbn. rewrite Q2R_integer. ring. Qed.

Lemma Minus_ok a b : worth (Minus a b) = worth a - worth b.
Proof. unfold Minus. cbn [worth]. now rewrite Opposite_ok. Qed.

Lemma Raised_ok a n : worth (Raised a n) = worth a ^ n.
Proof. unfold Raised. induction n; cbn [Nat.iter nat_rect worth pow]; [apply Q2R_integer | now f_equal]. Qed.

Lemma Linear_ok f : worth (Linear f) = value v f.
Proof. destruct f as [c m]. cbn [Linear value]. induction m as [|[i k] m IH]; cbn [fold_right worth total fst snd]; lra. Qed.

Lemma wave_ok n : forall a b, worth (wave Opposite a b n) = wave Ropp (worth a) (worth b) n.
Proof. induction n; intros; cbn [wave]; now rewrite ?IHn, ?Opposite_ok. Qed.

Lemma constant_of_ok a q : constant_of a = Some q -> v a = Q2R q.
Proof. intros H%(as_constant_ok v). now rewrite (form_of_ok _ _ _ fit) in H. Qed.

Ltac found := succeeded; repeat match goal with
  | H : _ = Some _ |- _ => apply constant_of_ok in H || apply (number_of_ok _ _ _ fit) in H || apply (node_at_ok _ _ _ fit) in H
  | H : _ = true |- _ => apply (Fine.is_difference_ok _ _ _ fit) in H || apply (Fine.knows_of_ok _ _ _ _ fit facts) in H
    || apply RMicromega.Qeq_true in H || apply rational_signed_ok in H || apply (same_form_ok v) in H
  end; cbn [meaning apply related signed] in *.

Ltac evaluated := repeat (rewrite ?Minus_ok, ?Opposite_ok, ?Raised_ok, ?Linear_ok, ?wave_ok; cbn [worth]); autorewrite with real.

Lemma shape_terms_ok f a S n : shape_terms f a = Some S -> worth (S n) = shape f n (v a).
Proof.
  unfold shape_terms. intros H. destruct (number_of g (Apply f a)) as [s|] eqn:E; [|easy].
  destruct f; found; cbn [shape]; evaluated; try congruence; destruct n; evaluated; cbn [apply]; try congruence; try (cbn; lra).
  - rewrite E, Heqo. pose proof (sqrt_lt_R0 _ Heqb). rewrite <- (sqrt_sqrt (Q2R q)) at 2 by lra.
    cbn [pow]. rewrite pow_mult. replace ((/ sqrt (Q2R q)) ^ 2) with (/ (sqrt (Q2R q) * sqrt (Q2R q))); field; lra.
  - rewrite Heqo. generalize (Datatypes.S n). intros k.
    enough (Q2R (fst (rational_spirals q k)) = spiral k (Q2R q) /\ Q2R (snd (rational_spirals q k)) = spiral (Datatypes.S k) (Q2R q)) by easy.
    induction k; cbn [rational_spirals]; [|destruct (rational_spirals q k), IHk as [A B]]; cbn [fst snd] in *; autorewrite with real;
      rewrite ?spiral_next, ?spiral_0, ?spiral_1, <- ?A, <- ?B; cbn [pow]; now rewrite Rmult_1_r.
Qed.

Lemma special_value_ok f a s x : special_value f a s = Some x -> worth x = apply f (v a).
Proof.
  unfold special_value. intros H. destruct s.
  - found; evaluated; rewrite Heqo, H || rewrite Heqo, Heqb; autorewrite with real; symmetry;
      auto using sqrt_square, exp_0, ln_1, sin_0, cos_0, atan_0.
  - destruct (quarter_turns k) as [S C].
    destruct f; try easy; cbn [function_beq] in H; found; evaluated; rewrite (form_of_ok _ _ _ fit) in Heqb; rewrite Heqb;
      autorewrite with real; rewrite Heqo, <- ?S, <- ?C; f_equal; field.
  - found. evaluated. rewrite Heqo, Heqb, Heqo0, Q2R_integer, atan_1. unfold Q2R. cbn. field.
  - destruct f, (constant_of a) as [q|] eqn:Q; try easy. destruct (node_at g j) as [[| | | | | | |[] b|]|] eqn:J; try easy.
    destruct (constant_of b) as [r|] eqn:R; [|easy]. destruct (rational_signed true q) eqn:P, (rational_signed true r) eqn:P'; try easy.
    destruct Qeq_bool eqn:E; [|easy]. found. evaluated. rewrite J, Q, R. apply (f_equal ln) in E.
    assert (N : INR (S m) <> 0) by now apply not_0_INR. apply (Rmult_eq_reg_l (INR (S m))); [|easy].
    rewrite !rational_power_ok in E. rewrite <- ln_pow, E by easy.
    destruct inverse; autorewrite with real; rewrite ln_pow, ?ln_Rinv by auto using Rinv_0_lt_compat; now field.
Qed.

Ltac ranged := repeat lazymatch goal with
  | |- Fine.within (Fine.plus_range _ _ _) _ => eapply Fine.plus_range_ok
  | |- Fine.within (Fine.times_range _ _ _) _ => eapply Fine.times_range_ok
  | |- Fine.within (LongIntervals.neg _) _ => eapply Fine.neg_ok
  | |- Fine.within (Fine.rational _ _) _ => eapply Fine.rational_ok
  | |- Fine.within (Fine.coefficients _ _ _ _) _ => eapply Fine.coefficients_ok
  | |- Fine.within (Fine.remainders _ _ _ _ _) _ => eapply Fine.remainders_ok
  | _ => eassumption
  end.

Lemma touches_ok f u (above : bool) a h s c : touches f u above a h s c = true ->
  let d := v u - Q2R a in let gap := apply f (v u) - (Q2R h + d * (Q2R s + d * Q2R c)) in 0 <= if above then - gap else gap.
Proof.
  unfold touches. cbv zeta. intros H. succeeded. pose proof (Fine.operand_ok _ _ _ _ _ _ fit facts _ enclosed f u) as U.
  rewrite (expansion f 2 (Q2R a)). cbn [horner]. pose proof (pow2_ge_0 (v u - Q2R a)).
  assert (S : forall X x, Fine.within X x -> Fine.has_sign false (if above then LongIntervals.neg X else X) = true -> 0 <= if above then - x else x).
  { intros X x W. destruct above; apply (Fine.has_sign_ok false); auto using Fine.neg_ok. }
  eapply S in H, Heqb.
  2-3: ranged.
  destruct above; nra.
Qed.

Lemma content_of_ok why r x : content_of why = Some (r, x) -> related r (worth x).
Proof.
  destruct why; cbn [content_of]; intros H.
  - found. now evaluated.
  - found. evaluated. now apply (knows_ok _ known).
  - found; evaluated; rewrite Heqo; try ring; [now field | unfold Rmax; destruct Rle_dec; ring | rewrite sqrt_sqrt; lra].
  - found. evaluated. rewrite Heqo. unfold Rmax. destruct first, Rle_dec; lra.
  - found. evaluated. rewrite Heqo. unfold Rmax. destruct first;
      [apply (Fine.sign_of_ok _ _ _ _ enclosed) in Heqb0 | apply (Fine.opposite_sign_of_ok _ _ _ _ enclosed) in Heqb0];
      cbn in Heqb0; destruct Rle_dec; lra.
  - found. apply touches_ok in Heqb. cbv zeta in Heqb. destruct above; evaluated; lra.
  - found. evaluated. rewrite Heqo, Heqo0, (expansion f n0 (v a)). apply Rminus_diag_eq. f_equal. clear - Heqo1 fit facts.
    generalize 0%nat. induction n0; intros k; cbn [Horner horner]; evaluated; [easy|]. now rewrite IHn0, (shape_terms_ok _ _ _ _ Heqo1).
  - found. evaluated. rewrite (special_value_ok _ _ _ _ Heqo0). lra.
Qed.

Lemma expand_ok A t val coordinate : (forall i p, val i = Some p -> takes A t 0 p (v i)) ->
  (forall k p, coordinate k = Some p -> takes A t 0 p (worth (Fit k))) ->
  forall x p, expand A val coordinate x = Some p -> takes A t 0 p (worth x).
Proof. intros V F. induction x; cbn [expand]; intros p H; auto; succeeded; cbn [worth]; auto with values. Qed.

Lemma justified_ok x why r : justified x why = Some r -> related r (worth x).
Proof.
  unfold justified. destruct (content_of why) as [[s y]|] eqn:C; [|easy]. destruct symbolic as [p|] eqn:S; [|easy]. intros H. succeeded.
  apply content_of_ok in C. set (t := fun k => v (Pos.of_nat k)).
  assert (V : forall i p, Some (monomial rationals (Pos.to_nat i) (of_Q rationals 1)) = Some p -> takes rationals t 0 p (v i)).
  { intros i q E. succeeded. eapply equal_value; [apply monomial_ok, of_Q_ok|]. unfold t. rewrite Nat.add_0_r, Pos2Nat.id, Q2R_integer. ring. }
  apply (expand_ok rationals t), trim_ok in S; [|exact V|].
  - rewrite Heqp0, Minus_ok in S. cbn [takes fst snd] in *. now replace (worth x) with (worth y) by lra.
  - intros k q E. cbn [worth]. destruct nth_error; [|easy]. apply (expand_ok rationals t) in E; [|exact V | easy].
    now rewrite Raised_ok, Linear_ok in E.
Qed.

Lemma covers_ok x s : covers (x, s) = true -> inside s (amount x).
Proof.
  destruct x as [f n], s as [lo hi]. unfold covers, inside, amount. cbv zeta. cbn [fst snd]. intros H.
  pose proof (Fine.power_ok fine _ _ n (Fine.form_range_ok _ _ _ _ enclosed f)) as X.
  succeeded; repeat match goal with
  | H : Fine.has_sign _ _ = true |- _ => eapply Fine.has_sign_ok in H; [|ranged]
  | H : _ = true |- _ => apply (knows_ok v _ _ _ facts) in H || (apply Nat.eqb_eq in H; try subst n)
  end; cbn [signed related pow] in *; autorewrite with real in *; lra.
Qed.

Section Covered.
Variable A : arithmetic.
Hypothesis covered : forall x s, In (x, s) (coordinates l) -> inside s (amount x).
Let t := coordinate amount (coordinates l).
Let valid values := forall i p, PositiveMap.find i values = Some p -> takes A t 0 p (v i).
Let true_of (x : relation * poly A) := exists y, takes A t 0 (snd x) y /\ related (fst x) y.

Lemma axis_ok k q : takes A t 0 (monomial A k (of_Q A q)) (Q2R q * t k).
Proof. rewrite <- (Nat.add_0_r k) at 2. apply monomial_ok, of_Q_ok. Qed.
Hint Resolve axis_ok : values.

Lemma lifted_ok values x p : valid values -> lifted A values x = Some p -> takes A t 0 p (worth x).
Proof.
  intros V. apply expand_ok; [exact V|]. intros k q H. cbn [worth]. destruct nth_error as [[y s]|] eqn:N; [|easy]. succeeded.
  cbn [fst snd]. rewrite (proj2 (coordinate_ok amount _ covered _ _ _ N)). fold t. auto with values.
Qed.

Lemma define_ok ds : every is_defined ds = true -> forall values result, valid values -> define A ds values = Some result -> valid result.
Proof.
  induction ds as [|[[i x] why] ds IH]; cbn [every define is_defined]; intros D values result V H; succeeded; [easy|].
  refine (IH D _ _ _ H). intros j q. rewrite PositiveMapAdditionalFacts.gsspec. destruct (PositiveMap.E.eq_dec j i) as [->|]; [|apply V].
  intros [= <-]. match goal with J : justified _ _ = _ |- _ => apply justified_ok in J; rewrite Minus_ok in J; cbn in J end.
  replace (v i) with (worth x) by lra. eauto using trim_ok, lifted_ok.
Qed.

Lemma sparse_ok terms : exists y, takes A t 0 (sparse A terms) y.
Proof.
  induction terms as [|[q m] terms [y Y]]; [now exists 0|]. unfold sparse in *. cbn [fold_right fst snd].
  set (p := fold_right _ _ m). assert (exists x, takes A t 0 p x) as [x X]; [|eauto with values].
  subst p. induction m as [|k m [x X]]; cbn [fold_right]; eauto with values.
Qed.

Lemma subtract_ok cs ss : (forall r p, In (Some r, Some p) cs -> true_of (r, p)) ->
  forall strict rest y, subtract A cs ss strict rest = true -> takes A t 0 rest y -> signed strict y.
Proof.
  intros C. assert (P : forall ks x, constraint_product A cs ks = Some x -> true_of x).
  { induction ks; cbn [constraint_product]; intros x H; succeeded.
    - exists (Q2R 1). split; [apply of_Q_ok | rewrite Q2R_integer; cbn; lra].
    - destruct (IHks _ eq_refl) as (? & ? & ?), (C _ _ (nth_error_In _ _ Heqo)) as (? & ? & ?). cbn [fst snd] in *.
      eexists. split; [apply mul_ok; eassumption | eapply product_relation_ok; eassumption]. }
  assert (W : forall x root z, true_of x -> with_root A x root = Some z -> true_of z).
  { intros [r p] [terms|] z T H; [|now injection H as <-]. destruct T as (y & Y & T), (sparse_ok terms) as [w W].
    destruct r; cbn [with_root product_relation fst snd] in *; succeeded; eexists; (split; [cbn [snd]; eauto with values | cbn in *; nra]). }
  induction ss as [|[k ks root] ss IH]; cbn [subtract]; intros strict rest y H Y.
  - exact (stays_signed_ok A t (coordinate_in_cube _ _ covered) _ _ _ _ _ H (trim_ok _ _ _ _ _ Y)).
  - destruct (constraint_product A cs ks) eqn:E; [|easy]. destruct (with_root A p root) eqn:F; [|easy].
    destruct (W _ _ _ (P _ _ E) F) as (z & Z & R). destruct weighted as [s|] eqn:K; [|easy]. apply (weighted_ok _ _ _ _ K) in R.
    eapply IH in H; [|eauto with values]. rewrite Q2R_opp in H. destruct strict, s; cbn in *; lra.
Qed.

Lemma adds_up_ok strict f : every is_defined (definitions l) = true ->
  adds_up A (map (fun c => (c, relation_of c)) (constraints l)) strict f = true -> signed strict (value v f).
Proof.
  unfold adds_up. intros D H. destruct define as [values|] eqn:V; [|easy]. destruct lifted as [target|] eqn:T; [|easy].
  apply (define_ok _ D) in V; [|now intros i p; rewrite PositiveMap.gempty]. apply (lifted_ok _ _ _ V) in T. rewrite Linear_ok in T.
  refine (subtract_ok _ _ _ _ _ _ H T). rewrite map_map. intros r p (c & E & _)%in_map_iff. cbn [fst snd] in E.
  apply pair_equal_spec in E as [R P]. destruct c; cbn [relation_of constraint_poly] in *.
  - succeeded. eexists. split; [cbn [snd]; eauto with values|]. pose proof (coordinate_in_cube amount _ covered k) as B. fold t in B.
    destruct upper; autorewrite with real; cbn; lra.
  - eexists. split; [eapply lifted_ok | eapply justified_ok]; eassumption.
Qed.
End Covered.

Lemma lifting_has_sign_ok strict f : lifting_has_sign strict f = true -> signed strict (value v f).
Proof.
  unfold lifting_has_sign. cbv zeta. intros H. destruct (every covers _) eqn:C; [|easy]. destruct (every is_defined _) eqn:D; [|easy].
  assert (forall x s, In (x, s) (coordinates l) -> inside s (amount x)) by eauto using covers_ok, every_ok.
  succeeded; eapply adds_up_ok; eassumption.
Qed.
End Lifting.
