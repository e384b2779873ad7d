(* A checker of witnesses, and the proof that it is sound. Only [discrete] tells integers from reals. *)

Inductive expr := V (i : Z) | K (k : Z) | Add (a b : expr) | Mul (a b : expr).

Inductive claim :=
| Ge (a b : expr) | Gt (a b : expr) | Eq (a b : expr) | Ne (a b : expr)
| And (a b : claim) | Or (a b : claim) | Imp (a b : claim) | Top | Bottom.

Fixpoint value (env : list number) e : number :=
  match e with
  | V i => nth (Z.to_nat i) env 0
  | K k => of_Z k
  | Add a b => value env a + value env b
  | Mul a b => value env a * value env b
  end.

Fixpoint holds env c : Prop :=
  match c with
  | Ge a b => value env a >= value env b
  | Gt a b => value env a > value env b
  | Eq a b => value env a = value env b
  | Ne a b => value env a <> value env b
  | And a b => holds env a /\ holds env b
  | Or a b => holds env a \/ holds env b
  | Imp a b => holds env a -> holds env b
  | Top => True
  | Bottom => False
  end.

(* A polynomial is a sorted list of terms, each a coefficient and its factors. Soundness needs no order. *)
Definition poly := list (Z * list Z).

Fixpoint order (m n : list Z) :=
  match m, n with
  | [], [] => Datatypes.Eq
  | [], _ => Lt
  | _, [] => Datatypes.Gt
  | x :: m, y :: n => match (x ?= y)%Z with Datatypes.Eq => order m n | other => other end
  end.

Definition term k m (p : poly) : poly := if (k =? 0)%Z then p else (k, m) :: p.

Fixpoint add (p : poly) : poly -> poly :=
  match p with
  | [] => fun q => q
  | (j, m) :: p' => fix with_p q :=
    match q with
    | [] => p
    | (k, n) :: q' =>
      match order m n with
      | Lt => (j, m) :: add p' q
      | Datatypes.Eq => term (j + k) m (add p' q')
      | Datatypes.Gt => (k, n) :: with_p q'
      end
    end
  end.

Fixpoint insert x (m : list Z) :=
  match m with y :: n => if (x <=? y)%Z then x :: m else y :: insert x n | [] => [x] end.

Definition times k m (p : poly) : poly :=
  fold_right (fun t => add (term (k * fst t) (fold_right insert (snd t) m) [])) [] p.
Definition mul (p q : poly) : poly := fold_right (fun t => add (times (fst t) (snd t) q)) [] p.
Definition constant k := term k [] [].
Definition sub p q := add p (times (-1) [] q).

Fixpoint expand e : poly :=
  match e with
  | V i => [(1%Z, [i])]
  | K k => constant k
  | Add a b => add (expand a) (expand b)
  | Mul a b => mul (expand a) (expand b)
  end.

Inductive fact := Sign (strict : bool) (p : poly) | All (a b : fact) | Any (a b : fact) | Trivial | Absurd.

(* The fact that says that a claim holds, or that it does not. *)
Fixpoint normal (holds : bool) c : fact :=
  let sign strict a b :=
    if holds then Sign strict (sub (expand a) (expand b)) else Sign (negb strict) (sub (expand b) (expand a)) in
  let (both, either) := if holds then (All, Any) else (Any, All) in
  match c with
  | Ge a b => sign false a b
  | Gt a b => sign true a b
  | Eq a b => both (sign false a b) (sign false b a)
  | Ne a b => either (sign true a b) (sign true b a)
  | And a b => both (normal holds a) (normal holds b)
  | Or a b => either (normal holds a) (normal holds b)
  | Imp a b => either (normal (negb holds) a) (normal holds b)
  | Top => if holds then Trivial else Absurd
  | Bottom => if holds then Absurd else Trivial
  end.

Definition tightened p := if discrete then Sign false (sub p (constant 1)) else Sign true p.

Fixpoint parts f : list fact :=
  match f with
  | All a b => parts a ++ parts b
  | Trivial => []
  | Sign true p => [tightened p]
  | _ => [f]
  end.

Definition cite facts i := nth (Z.to_nat i) facts Trivial.

Fixpoint product facts k (cited : list Z) : option (bool * poly) :=
  match cited with
  | [] => if (0 <? k)%Z then Some (true, constant k) else None
  | i :: others =>
    match cite facts i, product facts k others with
    | Sign s p, Some (t, q) => Some (s && t, mul q p)
    | _, _ => None
    end
  end.

Fixpoint sum facts (terms : list (Z * list Z)) : option (bool * poly) :=
  match terms with
  | [] => Some (false, [])
  | (k, cited) :: others =>
    match product facts k cited, sum facts others with
    | Some (s, p), Some (t, q) => Some (s || t, add p q)
    | _, _ => None
    end
  end.

Definition absurd strict (p : poly) := match p with [] => strict | [(k, [])] => (k <? 0)%Z | _ => false end.

Definition divisor (p : poly) := fold_right (fun t g => match snd t with [] => g | _ => Z.gcd (fst t) g end) 0%Z p.
Definition divided g (p : poly) := fold_right (fun t => term (fst t / g) (snd t)) [] p.

(* If p >= 0 and p < g * (q + 1), then q > -1. *)
Definition rounded strict (p : poly) : fact :=
  let g := divisor p in
  let q := divided g p in
  if discrete && (0 <? g)%Z && absurd false (sub p (mul (constant g) (add q (constant 1))))
  then Sign false q else Sign strict p.

Inductive witness :=
| Sum (terms : list (Z * list Z))
| Cut (terms : list (Z * list Z)) (next : witness)
| Split (i : Z) (cases : witness)
| Branch (e : expr) (cases : witness)
| Square (e : expr) (next : witness)
| Case (first others : witness)
| NoCase.

(* Whether a witness refutes some facts and one more. *)
Fixpoint refutes w facts f : bool :=
  match w with
  | Case first others =>
    match f with Any a b => refutes first facts a && refutes others facts b | _ => false end
  | NoCase => match f with Absurd => true | _ => false end
  | Sum terms => match sum (facts ++ parts f) terms with Some (s, p) => absurd s p | None => false end
  | Cut terms next =>
    let facts := facts ++ parts f in
    match sum facts terms with Some (s, p) => refutes next facts (rounded s p) | None => false end
  | Split i cases => let facts := facts ++ parts f in refutes cases facts (cite facts i)
  | Branch e cases =>
    refutes cases (facts ++ parts f) (Any (normal true (Ge e (K 0))) (normal false (Ge e (K 0))))
  | Square e next => refutes next (facts ++ parts f) (Sign false (expand (Mul e e)))
  end.

Section Soundness.
Variable env : list number.

Fixpoint factors m : number := match m with [] => 1 | i :: m => value env (V i) * factors m end.
Fixpoint eval (p : poly) : number := match p with [] => 0 | (k, m) :: p => of_Z k * factors m + eval p end.
Definition signed (strict : bool) (x : number) := if strict then 0 < x else 0 <= x.

Fixpoint is_so f : Prop :=
  match f with
  | Sign strict p => signed strict (eval p)
  | All a b => is_so a /\ is_so b
  | Any a b => is_so a \/ is_so b
  | Trivial => True
  | Absurd => False
  end.

Lemma order_ok m : forall n, order m n = Datatypes.Eq -> m = n.
Proof.
  induction m as [|x m IH]; intros [|y n]; cbn; try easy.
  destruct (Z.compare_spec x y); try easy. intros E. f_equal; auto.
Qed.

Lemma term_ok k m p : eval (term k m p) = of_Z k * factors m + eval p.
Proof. unfold term. destruct (Z.eqb_spec k 0); [subst; ring | easy]. Qed.

Lemma add_ok p : forall q, eval (add p q) = eval p + eval q.
Proof.
  induction p as [|[j m] p IHp]; intros q; [cbn [add eval]; ring|].
  induction q as [|[k n] q IHq]; cbn [add] in *; [cbn [eval]; ring|].
  destruct (order m n) eqn:E.
  - apply order_ok in E as ->. rewrite term_ok, IHp. cbn [eval]. push. ring.
  - cbn [eval]. rewrite IHp. cbn [eval]. ring.
  - cbn [eval] in *. rewrite IHq. ring.
Qed.

Lemma insert_ok m n : factors (fold_right insert n m) = factors m * factors n.
Proof.
  assert (H : forall x l, factors (insert x l) = factors (x :: l)).
  { induction l as [|y l IH]; cbn [insert]; [easy|]. destruct (x <=? y)%Z; [easy|].
    cbn [factors] in *. rewrite IH. ring. }
  induction m; cbn [fold_right]; rewrite ?H; cbn [factors]; rewrite ?IHm; ring.
Qed.

Lemma times_ok k m p : eval (times k m p) = of_Z k * factors m * eval p.
Proof.
  unfold times. induction p as [|[j n] p IH]; cbn [fold_right eval fst snd]; [ring|].
  rewrite add_ok, term_ok, insert_ok, IH. cbn [eval]. push. ring.
Qed.

Lemma mul_ok p q : eval (mul p q) = eval p * eval q.
Proof.
  unfold mul. induction p as [|[k m] p IH]; cbn [fold_right eval fst snd]; rewrite ?add_ok, ?times_ok, ?IH; ring.
Qed.

Lemma constant_ok k : eval (constant k) = of_Z k.
Proof. unfold constant. rewrite term_ok. cbn [eval factors]. ring. Qed.

Lemma sub_ok p q : eval (sub p q) = eval p - eval q.
Proof. unfold sub. rewrite add_ok, times_ok. cbn [factors]. ring. Qed.

Lemma expand_ok e : eval (expand e) = value env e.
Proof.
  induction e; cbn [expand]; rewrite ?constant_ok, ?add_ok, ?mul_ok, ?IHe1, ?IHe2; try easy.
  cbn [eval factors]. ring.
Qed.

Lemma normal_ok c : holds env c /\ is_so (normal true c) \/ ~ holds env c /\ is_so (normal false c).
Proof.
  induction c; cbn [normal holds is_so negb signed]; rewrite ?sub_ok, ?expand_ok; try tauto; arith.
Qed.

Lemma tightened_ok p : is_so (Sign true p) -> is_so (tightened p).
Proof.
  unfold tightened. generalize (no_gap (eval p)). destruct discrete; [|easy].
  cbn [is_so signed]. rewrite sub_ok, constant_ok. auto.
Qed.

Lemma parts_ok facts f : Forall is_so facts -> is_so f -> Forall is_so (facts ++ parts f).
Proof.
  intros H F. apply Forall_app. split; [easy|].
  induction f as [[|] p| | | |]; cbn [parts]; auto using tightened_ok. apply Forall_app. destruct F. auto.
Qed.

Lemma cite_ok facts i : Forall is_so facts -> is_so (cite facts i).
Proof.
  intros H. unfold cite. destruct (nth_in_or_default (Z.to_nat i) facts Trivial) as [I| ->]; [|easy].
  now apply (proj1 (Forall_forall _ _) H).
Qed.

Lemma product_ok facts k cited : Forall is_so facts ->
  forall s p, product facts k cited = Some (s, p) -> signed s (eval p).
Proof.
  intros H. induction cited as [|i cited IH]; cbn [product]; intros s p.
  - destruct (Z.ltb_spec 0 k); [|easy]. intros [= <- <-]. rewrite constant_ok. now apply of_Z_sign.
  - generalize (cite_ok facts i H). destruct (cite facts i) as [r f| | | |]; try easy.
    destruct (product facts k cited) as [[t q]|]; [|easy]. specialize (IH _ _ eq_refl).
    intros F [= <- <-]. rewrite mul_ok. destruct r, t; cbn [is_so signed andb] in *; nonlinear.
Qed.

Lemma sum_ok facts terms : Forall is_so facts -> forall s p, sum facts terms = Some (s, p) -> signed s (eval p).
Proof.
  intros H. induction terms as [|[k cited] terms IH]; cbn [sum]; intros s p.
  - intros [= <- <-]. cbn. arith.
  - generalize (product_ok facts k cited H). destruct (product facts k cited) as [[r f]|]; [|easy].
    destruct (sum facts terms) as [[t q]|]; [|easy]. intros F [= <- <-].
    specialize (IH _ _ eq_refl). specialize (F _ _ eq_refl). rewrite add_ok. destruct r, t; cbn [signed orb] in *; arith.
Qed.

Lemma absurd_ok s p : absurd s p = true -> ~ signed s (eval p).
Proof.
  destruct p as [|[k [|]] [|]]; cbn [absurd eval factors]; try easy.
  - intros ->. cbn. arith.
  - intros N%Z.ltb_lt%(of_Z_sign k). destruct s; cbn [signed]; arith.
Qed.

Lemma rounded_ok s p : signed s (eval p) -> is_so (rounded s p).
Proof.
  intros H. unfold rounded. set (g := divisor p). set (q := divided g p).
  destruct (_ && _) eqn:E; [|easy]. apply andb_prop in E as [[D G%Z.ltb_lt%(of_Z_sign g)]%andb_prop A%absurd_ok].
  rewrite sub_ok, mul_ok, add_ok, !constant_ok in A. clearbody g q. cbn [is_so signed] in *.
  enough (0 <= eval q + 1 - 1) by arith. apply no_gap; [exact D|]. destruct s; cbn [signed] in H; nonlinear.
Qed.

Lemma refutes_ok w : forall facts f, refutes w facts f = true -> Forall is_so facts -> ~ is_so f.
Proof.
  induction w; intros facts f E H F; cbn [refutes] in E; pose proof (parts_ok _ _ H F) as A.
  - destruct (sum _ terms) as [[s p]|] eqn:S; [|easy]. exact (absurd_ok _ _ E (sum_ok _ _ A _ _ S)).
  - destruct (sum _ terms) as [[s p]|] eqn:S; [|easy]. exact (IHw _ _ E A (rounded_ok _ _ (sum_ok _ _ A _ _ S))).
  - exact (IHw _ _ E A (cite_ok _ _ A)).
  - apply (IHw _ _ E A). destruct (normal_ok (Ge e (K 0))); [left | right]; easy.
  - apply (IHw _ _ E A). cbn [is_so signed]. rewrite expand_ok. cbn [value]. nonlinear.
  - destruct f; try easy. apply andb_prop in E as [E1 E2].
    destruct F as [F|F]; [exact (IHw1 _ _ E1 H F) | exact (IHw2 _ _ E2 H F)].
  - now destruct f.
Qed.
End Soundness.

Fixpoint for_all n (P : list number -> Prop) : Prop :=
  match n with O => P [] | S n => forall x, for_all n (fun env => P (x :: env)) end.

Lemma for_all_ok n : forall P : list number -> Prop, (forall env, P env) -> for_all n P.
Proof. induction n; cbn; auto. Qed.

Theorem sound n c w : refutes w [] (normal false c) = true -> for_all (Z.to_nat n) (fun env => holds env c).
Proof.
  intros E. apply for_all_ok. intros env.
  destruct (normal_ok env c) as [|[_ N]]; [easy|]. now destruct (refutes_ok env _ _ _ E).
Qed.

Strategy expand [for_all holds value nth Z.to_nat Pos.to_nat Pos.iter_op].

(* The kernel runs the checker, at Qed. *)
Tactic Notation "replay" uconstr(n) uconstr(c) uconstr(w) := refine (sound n c w _); vm_cast_no_check (eq_refl true).
