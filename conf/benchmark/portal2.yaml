# DynPORTAL's competition instance P2. The other eleven instances are variants of this one.
defaults: [portal, _self_]

name: portal2
