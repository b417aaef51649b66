# A valley whose minimum moves at random.
_target_: drift.Drift
speed: 0.1
