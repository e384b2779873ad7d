(* The tree of a proof, and the checker of it. *)

Definition scope := list (positive * list fact).
Definition box := list (positive * side).

Inductive proof :=
| Evident
| Decide (x : fact) (yes no : proof)
| Have (x : fact) (why next : proof)
| Magnitude (i : positive) (next : proof)
| Focus (s : scope) (b : box) (next : proof)
| Split (i : positive) (point : Q) (below above : proof)
| Combine (order : nat) (flats : list positive) (degree : nat) (multiples : list (Q * fact))
| Squares (order : nat) (flats : list positive) (l : lifting)
| Clear (nodes : list (positive * Q)) (next : proof)
| Root (i : positive) (k : Q) (sign squares : proof).

Definition at_least_fact i q := Fact NonNegative (plus_multiple (constant (- q)) 1 (atom i)).
Definition at_most_fact i q := Fact NonNegative (plus_multiple (constant q) (-1) (atom i)).
Definition narrow i (f : side -> side) : box -> box := map (fun x => if (fst x =? i)%positive then (i, f (snd x)) else x).

Definition with_sign (goal : option fact) (check : bool -> form -> bool) :=
  match goal with Some (Fact NonNegative f) => check false f | Some (Fact Positive f) => check true f | _ => false end.

Fixpoint less_multiples known (multiples : list (Q * fact)) strict f : option (bool * form) :=
  match multiples with
  | [] => Some (strict, f)
  | (k, Fact r h as x) :: others =>
    need knows known x; do s <- weighted k r; less_multiples known others (strict &&& negb s) (plus_multiple f (- k) h)
  end.

Section Checking.
Variables (g : graph) (statement : claim).

(* Without a goal, the statement is to be shown. *)
Fixpoint proves p known (s : scope) (b : box) (goal : option fact) : bool :=
  match p with
  | Evident =>
    match goal with Some x => knows known x | None => shows g known true statement end ||| some (fun x => knows known (denial x)) known
  | Decide x yes no => proves yes (x :: known) s b goal &&& proves no (denial x :: known) s b goal
  | Have x why next => proves why known s b (Some x) &&& proves next (x :: known) s b goal
  | Magnitude i next =>
    match node_at g i with
    | Some (Maximum _ x y _) =>
      same_form (form_of g y) (multiple (-1) (form_of g x)) &&& knows known (Fact NonNull (form_of g x)) &&&
      proves next (Fact Positive (atom i) :: known) s b goal
    | _ => false
    end
  | Focus s b next =>
    every (fun x => knows known (at_least_fact (fst x) (fst (snd x))) &&& knows known (at_most_fact (fst x) (snd (snd x)))) b &&&
    proves next known s b goal
  | Split i q below above =>
    proves below (at_most_fact i q :: known) s (narrow i (fun x => (fst x, q)) b) goal &&&
    proves above (at_least_fact i q :: known) s (narrow i (fun x => (q, snd x)) b) goal
  | Combine order flats degree multiples =>
    with_sign goal (fun strict f =>
      match less_multiples known multiples strict f with
      | Some (strict, f) =>
        Fast.form_has_sign fast g known order flats degree s b strict f ||| Fine.form_has_sign fine g known order flats degree s b strict f
      | None => false
      end)
  | Squares order flats l =>
    with_sign goal (fun strict f =>
      match Fine.enclose fine g known order flats s b with Some e => lifting_has_sign g known e l strict f | None => true end)
  | Clear nodes next =>
    match goal with
    | Some (Fact r f) =>
      match numerator g known nodes (PositiveMap.empty _) f with Some n => proves next known s b (Some (Fact r n)) | None => false end
    | None => false
    end
  | Root i k sign squares =>
    with_sign goal (fun strict f =>
      match squared g known i k f with
      | Some x => proves sign known s b (Some (Fact NonNegative (fst x))) &&& proves squares known s b (Some (Fact (sign_relation strict) (snd x)))
      | None => false
      end)
  end.

Variables (v : positive -> R) (inputs : list R).
Hypothesis fit : fits v inputs g.
Let achieved goal := match goal with Some x => is_so v x | None => holds inputs statement end.

Lemma with_sign_ok goal check : with_sign goal check = true ->
  (forall strict f, check strict f = true -> signed strict (value v f)) -> achieved goal.
Proof. intros H C. destruct goal as [[[] f]|]; try easy; apply (C _ _ H). Qed.

Lemma less_multiples_ok known multiples : Forall (is_so v) known -> forall strict f s h,
  less_multiples known multiples strict f = Some (s, h) -> signed s (value v h) -> signed strict (value v f).
Proof.
  intros K. induction multiples as [|[k [r x]] others IH]; cbn [less_multiples]; intros strict f s h H S; succeeded; [easy|].
  apply IH in H; [|easy]. apply (knows_ok v _ _ _ K), (weighted_ok _ _ _ _ Heqo) in Heqb. autorewrite with real in H.
  destruct strict, b; cbn in *; lra.
Qed.

Lemma ends_of_side i q : (is_so v (at_least_fact i q) <-> Q2R q <= v i) /\ (is_so v (at_most_fact i q) <-> v i <= Q2R q).
Proof. unfold at_least_fact, at_most_fact, is_so, related. autorewrite with real. lra. Qed.

Lemma proves_ok p : forall known s b goal, proves p known s b goal = true ->
  Forall (is_so v) known -> (forall i x, In (i, x) b -> inside x (v i)) -> achieved goal.
Proof.
  induction p; cbn [proves]; intros known sc bx goal H K B; pose proof (fun r f => knows_ok v known r f K) as Knows.
  - destruct some eqn:F.
    + apply some_ok in F as ([r f] & I%(proj1 (Forall_forall _ _) K) & D). destruct r; apply Knows in D; revert I D; autorewrite with real; cbn; lra.
    + destruct goal as [[r f]|]; succeeded; [now apply Knows|].
      apply (lowering_ok g known v inputs fit K) in Heqb. pose proof (decide_ok inputs statement) as D. now rewrite Heqb in D.
  - succeeded. destruct (denial_ok v x); eauto.
  - succeeded. pose proof (IHp1 _ _ _ _ Heqb K B). eauto.
  - succeeded. refine (IHp _ _ _ _ H (Forall_cons _ _ K) B). match goal with S : same_form _ _ = true |- _ => apply (same_form_ok v) in S; revert S end.
    match goal with N : knows _ _ = true |- _ => apply Knows in N; revert N end. cbn [is_so related]. autorewrite with real.
    rewrite !(form_of_ok _ _ _ fit), (node_at_ok _ _ _ fit _ _ Heqo). cbn [meaning]. unfold Rmax. destruct Rle_dec; lra.
  - succeeded. apply (IHp _ _ _ _ H K). intros i x I. apply (every_ok _ _ Heqb0) in I. cbn [fst snd] in I. succeeded.
    split; apply ends_of_side; now apply Knows.
  - succeeded. destruct (Rle_dec (v i) (Q2R point)); [apply (IHp1 _ _ _ _ Heqb) | apply (IHp2 _ _ _ _ H)];
      try (constructor; [apply ends_of_side; lra | easy]); intros j x ([k y] & E & I%B)%in_map_iff; cbn [fst snd] in E;
      destruct (Pos.eqb_spec k i); injection E as <- <-; subst; unfold inside in *; cbn [fst snd]; lra.
  - apply (with_sign_ok _ _ H). clear H. intros strict f H. succeeded; apply (less_multiples_ok _ _ K _ _ _ _ Heqo);
      [eapply Fast.form_has_sign_ok | eapply Fine.form_has_sign_ok]; eassumption.
  - apply (with_sign_ok _ _ H). intros strict f.
    destruct (Fine.enclose_ok fine g known v inputs bx fit K B order flats sc) as (e & -> & E). eapply lifting_has_sign_ok; eassumption.
  - succeeded. eapply numerator_ok; try eassumption. exact (IHp _ _ _ _ H K B).
  - apply (with_sign_ok _ _ H). clear H. intros strict f H. succeeded. apply (squared_ok _ _ _ _ fit K _ _ _ _ _ Heqo).
    + exact (IHp1 _ _ _ _ Heqb K B).
    + destruct strict; exact (IHp2 _ _ _ _ H K B).
Qed.
End Checking.

Fixpoint ranges g c := match c with Imp a b => ends g a ++ ranges g b | _ => [] end.

Definition accepts nodes c p :=
  let g := graph_of nodes in ordered (listing g) &&& proves g c p (ranges g c) [] [] None.

Fixpoint for_all n (P : list R -> Prop) : Prop :=
  match n with O => P [] | S n => forall x, for_all n (fun inputs => P (x :: inputs)) end.

Theorem sound n nodes c p : accepts nodes c p = true -> for_all (Z.to_nat n) (fun inputs => holds inputs c).
Proof.
  unfold accepts. cbv zeta. intros H. succeeded.
  assert (All : forall k (P : list R -> Prop), (forall inputs, P inputs) -> for_all k P) by (induction k; cbn; auto).
  apply All. intros inputs. destruct (graph_of_ok inputs nodes Heqb) as [v F].
  assert (C : Forall (is_so v) (ranges (graph_of nodes) c) -> holds inputs c) by (intros K; now apply (proves_ok _ _ v inputs F _ _ _ _ _ H K)).
  clear H. induction c; try (apply C; constructor). intros A. apply IHc2. intros K. apply C; [|easy]. apply Forall_app. eauto using ends_ok.
Qed.

Strategy expand [for_all holds evaluate decide apply nth Z.to_nat Pos.to_nat Pos.iter_op].

(* The kernel does all the work, once, at Qed: it runs the checker, and compares the claim with the theorem. *)
Ltac replay n nodes c p :=
  let checked := fresh in
  assert (checked : accepts nodes c p = true) by vm_cast_no_check (eq_refl true);
  exact_no_check (sound n nodes c p checked).
