(* The syntax of theorems, and what it means. *)

Definition at_most x y := if Rle_dec x y then true else false.
Definition below x y := negb (at_most y x).
Definition equal x y := at_most x y && at_most y x.

Inductive expr :=
| Int (z : Z) | Dec (q : Q) | Var (k : Z) | Pi
| Add (a b : expr) | Sub (a b : expr) | Neg (a : expr) | Mul (a b : expr) | Div (a b : expr) | Pow (a : expr) (n : nat)
| Max (a b : expr) | Min (a b : expr) | Abs (a : expr) | Call (f : function) (a : expr) | Asin (a : expr) | Acos (a : expr)
| If (c : claim) (a b : expr)
with claim :=
| Compare (r : relation) (a b : expr) | Le (a b : expr) | Less (a b : expr)
| And (a b : claim) | Or (a b : claim) | Imp (a b : claim) | Not (a : claim).

Scheme expr_induction := Induction for expr Sort Prop with claim_induction := Induction for claim Sort Prop.
Combined Scheme syntax_induction from expr_induction, claim_induction.

Fixpoint evaluate inputs e : R :=
  match e with
  | Int z => IZR z
  | Dec q => Q2R q
  | Var k => nth (Z.to_nat k) inputs 0
  | Pi => PI
  | Add a b => evaluate inputs a + evaluate inputs b
  | Sub a b => evaluate inputs a - evaluate inputs b
  | Neg a => - evaluate inputs a
  | Mul a b => evaluate inputs a * evaluate inputs b
  | Div a b => evaluate inputs a / evaluate inputs b
  | Pow a n => evaluate inputs a ^ n
  | Max a b => Rmax (evaluate inputs a) (evaluate inputs b)
  | Min a b => Rmin (evaluate inputs a) (evaluate inputs b)
  | Abs a => Rabs (evaluate inputs a)
  | Call f a => apply f (evaluate inputs a)
  | Asin a => asin (evaluate inputs a)
  | Acos a => acos (evaluate inputs a)
  | If c a b => if decide inputs c then evaluate inputs a else evaluate inputs b
  end
with decide inputs c : bool :=
  match c with
  | Compare NonNegative a b => at_most (evaluate inputs b) (evaluate inputs a)
  | Compare Positive a b => below (evaluate inputs b) (evaluate inputs a)
  | Compare Null a b => equal (evaluate inputs a) (evaluate inputs b)
  | Compare NonNull a b => negb (equal (evaluate inputs a) (evaluate inputs b))
  | Le a b => at_most (evaluate inputs a) (evaluate inputs b)
  | Less a b => below (evaluate inputs a) (evaluate inputs b)
  | And a b => decide inputs a && decide inputs b
  | Or a b => decide inputs a || decide inputs b
  | Imp a b => implb (decide inputs a) (decide inputs b)
  | Not a => negb (decide inputs a)
  end.

Fixpoint holds inputs c : Prop :=
  match c with
  | Compare NonNegative a b => evaluate inputs a >= evaluate inputs b
  | Compare Positive a b => evaluate inputs a > evaluate inputs b
  | Compare Null a b => evaluate inputs a = evaluate inputs b
  | Compare NonNull a b => evaluate inputs a <> evaluate inputs b
  | Le a b => evaluate inputs a <= evaluate inputs b
  | Less a b => evaluate inputs a < evaluate inputs b
  | And a b => holds inputs a /\ holds inputs b
  | Or a b => holds inputs a \/ holds inputs b
  | Imp a b => holds inputs a -> holds inputs b
  | Not a => ~ holds inputs a
  end.

Lemma decide_ok inputs c : if decide inputs c then holds inputs c else ~ holds inputs c.
Proof.
  induction c; [destruct r|..]; cbn [decide holds]; unfold equal, below, at_most;
    repeat (destruct Rle_dec || destruct (decide _ _)); cbn; tauto || lra.
Qed.

Section Lowering.
Variables (g : graph) (known : list fact).

Definition arc_sine x :=
  do square <- whole_power g x 2;
  let rest := difference (constant 1) square in
  need knows known (Fact NonNegative rest);
  do root <- applied g Sqrt rest; do q <- quotient g x (plus_multiple (constant 1) 1 root);
  do half <- applied g Atan q; Some (multiple 2 half).

Definition evident (truth : bool) r x y :=
  match x, y with
  | Some x, Some y => knows known (if truth then Fact r (difference x y) else denial (Fact r (difference x y)))
  | _, _ => false
  end.

(* The form whose value is that of an expression, and whether a claim is evidently true, or evidently false. *)
Fixpoint lower e : option form :=
  match e with
  | Int z => Some (constant (z # 1))
  | Dec q => Some (constant q)
  | Var k => locate g (Input k)
  | Pi => locate g HalfTurn
  | Add a b => do x <- lower a; do y <- lower b; Some (plus_multiple x 1 y)
  | Sub a b => do x <- lower a; do y <- lower b; Some (difference x y)
  | Neg a => do x <- lower a; Some (multiple (-1) x)
  | Mul a b => do x <- lower a; do y <- lower b; product g x y
  | Div a b => do x <- lower a; do y <- lower b; quotient g x y
  | Pow a n => do x <- lower a; whole_power g x n
  | Max a b => do x <- lower a; do y <- lower b; maximum g false x y
  | Min a b => do x <- lower a; do y <- lower b; do m <- maximum g false (multiple (-1) x) (multiple (-1) y); Some (multiple (-1) m)
  | Abs a => do x <- lower a; maximum g true x (multiple (-1) x)
  | Call f a => do x <- lower a; applied g f x
  | Asin a => do x <- lower a; arc_sine x
  | Acos a => do x <- lower a; do s <- arc_sine x; do pi <- locate g HalfTurn; Some (difference (multiple (1 # 2) pi) s)
  | If c a b => if shows true c then lower a else need shows false c; lower b
  end
with shows (truth : bool) c : bool :=
  match c with
  | Compare r a b => evident truth r (lower a) (lower b)
  | Le a b => evident truth NonNegative (lower b) (lower a)
  | Less a b => evident truth Positive (lower b) (lower a)
  | And a b => if truth then shows true a &&& shows true b else shows false a ||| shows false b
  | Or a b => if truth then shows true a ||| shows true b else shows false a &&& shows false b
  | Imp a b => if truth then shows false a ||| shows true b else shows true a &&& shows false b
  | Not a => shows (negb truth) a
  end.

Variables (v : positive -> R) (inputs : list R).
Hypotheses (fit : fits v inputs g) (facts : Forall (is_so v) known).

Ltac lowered := succeeded; repeat match goal with
  | IH : forall f, Some ?x = Some f -> _ |- _ => specialize (IH _ eq_refl)
  | H : _ = Some _ |- _ => apply (locate_ok _ _ _ fit) in H || apply (product_ok _ _ _ fit) in H
    || apply (quotient_ok _ _ _ fit) in H || apply (whole_power_ok _ _ _ fit) in H
    || apply (applied_ok _ _ _ fit) in H || apply (maximum_ok _ _ _ fit) in H
  end; cbn [meaning apply] in *.

Ltac put_in := repeat (autorewrite with real; match goal with H : value v _ = _ |- _ => rewrite H end); autorewrite with real.

Lemma arc_sine_ok x f : arc_sine x = Some f -> value v f = asin (value v x) /\ acos (value v x) = PI / 2 - asin (value v x).
Proof.
  unfold arc_sine. intros H. lowered. apply (knows_ok _ _ _ _ facts) in Heqb. revert Heqb. cbn [related].
  put_in. intros [-> ->]%asin_by_atan. now rewrite Rmult_1_l.
Qed.

Lemma evident_ok truth r x y a b : evident truth r x y = true ->
  (forall f, x = Some f -> value v f = a) -> (forall f, y = Some f -> value v f = b) ->
  if truth then related r (a - b) else ~ related r (a - b).
Proof.
  intros H X Y. destruct x as [x|], y as [y|]; try easy. rewrite <- (X _ eq_refl), <- (Y _ eq_refl).
  destruct truth, r; cbn [evident denial] in H; apply (knows_ok v _ _ _ facts) in H; revert H; cbn [related]; autorewrite with real; lra.
Qed.

Lemma lowering_ok : (forall e f, lower e = Some f -> value v f = evaluate inputs e)
  /\ forall c truth, shows truth c = true -> decide inputs c = truth.
Proof.
  apply syntax_induction; cbn [lower shows evaluate decide]; intros.
  1-14: lowered; put_in; try reflexivity; try ring; unfold Rmax, Rmin, Rabs; repeat (destruct Rle_dec || destruct Rcase_abs); lra.
  1-2: lowered; match goal with H : arc_sine _ = _ |- _ => apply arc_sine_ok in H as [? C] end; rewrite <- H, ?C; put_in; lra.
  1: succeeded; erewrite H by eassumption; auto.
  1-3: pose proof (evident_ok _ _ _ _ _ _ H1 H H0) as E || pose proof (evident_ok _ _ _ _ _ _ H1 H0 H) as E;
    try destruct r; destruct truth; cbn [related] in E; unfold equal, below, at_most; repeat destruct Rle_dec; easy || lra.
  1-3: succeeded; try erewrite H by eassumption; try erewrite H0 by eassumption; now repeat destruct (decide _ _).
  rewrite (H _ H0). apply negb_involutive.
Qed.
End Lowering.

(* The facts of a hypothesis that is the range of a variable. *)
Fixpoint ends g c : list fact :=
  match c with
  | And a b => ends g a ++ ends g b
  | Le a b => match lower g [] a, lower g [] b with Some x, Some y => [Fact NonNegative (difference y x)] | _, _ => [] end
  | _ => []
  end.

Lemma ends_ok v inputs g c : fits v inputs g -> holds inputs c -> Forall (is_so v) (ends g c).
Proof.
  intros F. pose proof (proj1 (lowering_ok g [] v inputs F (Forall_nil _))) as L. induction c; cbn [ends holds]; auto.
  - destruct (lower g [] a) eqn:A, (lower g [] b) eqn:B; auto. constructor; [|easy].
    cbn [is_so related]. rewrite difference_ok, (L _ _ A), (L _ _ B). lra.
  - intros []. apply Forall_app. auto.
Qed.
