"""The depth of a DynPORTAL peak below its height: form A or B of z, the transformed R(x − c)."""

from lsdop.engine.arrays import lanes_at, lanes_over
from lsdop.engine.elementary import power, power_from_below
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, broadcast, first_lane
from lsdop.engine.structs import Floats, Matrix, Struct
from lsdop.engine.vectors import read_column
from lsdop.generators.portal.layouts import Layout
from lsdop.generators.portal.transforms import KAPPA, P_A, P_B, Warp, by_sign

# ρ scales a peak so that it falls by about _FALL where every |z| is 5.
_FALL, _PER_SQUARED_REACH = 50.0, 1.0 / 25.0
DERIVED = _SLOPE, _SHRINK, _SLACK = range(3)


class Peak(Struct):
    """Form A is Σ slope·(z²/25)^p, and form B is 50·(Σ slope·z²/25)^p."""

    is_form_a: bool
    rotation: Matrix
    warp: Warp
    # These follow from the above.
    columns: Matrix  # of the rotation
    derived: Matrix  # for each coordinate and sign, laid out like the signed parameters

    @compiled
    def derive(self) -> None:
        signed, d = self.warp.signed, len(self.rotation)
        exponent, norm = 1.0 / self.warp.single[P_B], 0.0
        for j in range(d):
            read_column(self.rotation, j, self.columns[j])
            mean = 0.5 * (signed[2 * KAPPA, j] + signed[2 * KAPPA + 1, j])
            norm += mean / _FALL if self.is_form_a else first_lane(power(broadcast(mean), exponent))
        for sign in range(2):
            for part in lanes_over(d):
                kappa = signed[2 * KAPPA + sign, part]
                shrink, slack = self.warp.worst_case(sign, part, d)
                self.derived[2 * _SLOPE + sign, part] = (
                    kappa if self.is_form_a else power(kappa, exponent)
                ) / norm
                self.derived[2 * _SHRINK + sign, part] = shrink
                self.derived[2 * _SLACK + sign, part] = slack

    @inlined
    def rotate(self, x: Matrix, center: Floats, layout: Layout) -> None:
        """Set the layout's z to R(x − c)."""
        z, offsets, columns, lanes = layout.z, layout.terms, self.columns, lanes_at(0)
        for row in range(len(z)):
            offsets[row, lanes] = x[row, lanes] - center[layout.variables(row)]
        for row in range(len(z)):
            a, j = broadcast(0.0), layout.variables(row)
            for i in range(len(columns)):
                a += columns[i, j] * layout.get(offsets, i)
            z[row, lanes] = a

    @inlined
    def least_depth(self, layout: Layout) -> Lanes:
        """A lower bound on the depth, from a z that is rotated but not yet transformed."""
        z, terms, derived, lanes = layout.z, layout.terms, self.derived, lanes_at(0)
        for row in range(len(z)):
            a, j = z[row, lanes], layout.variables(row)
            size = max(by_sign(derived, _SHRINK, j, a) * abs(a) - by_sign(derived, _SLACK, j, a), 0.0)
            term = _PER_SQUARED_REACH * size * size
            if self.is_form_a:
                term = power_from_below(term, by_sign(self.warp.signed, P_A, j, a))
            terms[row, lanes] = by_sign(derived, _SLOPE, j, a) * term
        total = broadcast(layout.total(terms))
        return total if self.is_form_a else _FALL * power_from_below(total, self.warp.single[P_B])

    @inlined
    def depth(self, layout: Layout) -> Lanes:
        """The depth for a transformed z."""
        z, terms, lanes = layout.z, layout.terms, lanes_at(0)
        for row in range(len(z)):
            a, j = z[row, lanes], layout.variables(row)
            term = _PER_SQUARED_REACH * a * a
            if self.is_form_a:
                term = power(term, by_sign(self.warp.signed, P_A, j, a))
            terms[row, lanes] = by_sign(self.derived, _SLOPE, j, a) * term
        total = broadcast(layout.total(terms))
        return total if self.is_form_a else _FALL * power(total, self.warp.single[P_B])
