Local Open Scope R_scope.
Local Notation number := R (only parsing).
Local Notation of_Z z := (IZR z) (only parsing).
Local Ltac arith := lra.
Local Ltac nonlinear := nra.
Local Ltac push := rewrite ?plus_IZR, ?mult_IZR, ?opp_IZR in *.
Definition discrete := false.

Lemma of_Z_sign z : ((0 < z)%Z -> 0 < of_Z z) /\ ((z < 0)%Z -> of_Z z < 0).
Proof. split; apply IZR_lt. Qed.

Lemma no_gap (x : number) : discrete = true -> 0 < x -> 0 <= x - 1.
Proof. discriminate. Qed.
