Local Open Scope Z_scope.
Local Notation number := Z (only parsing).
Local Notation of_Z z := z (only parsing).
Local Ltac arith := lia.
Local Ltac nonlinear := nia.
Local Ltac push := idtac.
Definition discrete := true.

Lemma of_Z_sign z : ((0 < z)%Z -> 0 < of_Z z) /\ ((z < 0)%Z -> of_Z z < 0).
Proof. lia. Qed.

Lemma no_gap (x : number) : discrete = true -> 0 < x -> 0 <= x - 1.
Proof. lia. Qed.
