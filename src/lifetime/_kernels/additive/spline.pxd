# One natural cubic spline as a chain along its knots, at a cost linear in their number.
#
# Knot j holds three *raw* coordinates: the second derivative g, the value f and the slope s. With
# c, the next knot's g, these four give the cubic up to that knot and the f and s there:
#
#     f' = f + h s + h^2 (2 g + c)/6,    s' = s + h (g + c)/2,    penalty h (g^2 + g c + c^2)/3.
#
# So the inner second derivatives and the first f and s are free, and g is 0 at both ends. They are
# eliminated from the last knot backwards. Nothing is divided by a gap h, so near ties do no harm.
#
# In the *white* coordinates, one for each inner knot and then the first f and s, the penalised
# information of the spline is the identity followed by the 2 by 2 block `line`.

from libc.math cimport INFINITY, fabs, log, sqrt


cdef struct Block:  # a symmetric matrix over the four coordinates of an interval
    double gg, gf, gs, gc, ff, fs, fc, ss, sc, cc

cdef struct Gain:  # c = root * (its white coordinate) - g * (g) - f * (f) - s * (s)
    double g, f, s, root

cdef struct Spline:
    Py_ssize_t knots
    Py_ssize_t raw, white  # where its 3 knots + 1 raw and its `knots` white coordinates start
    const double* gaps
    double level           # 1 if its first value is free, as the intercept; 0 if that is held at 0
    Block* sums            # the information in each interval, and last at the last knot
    # What `eliminate` leaves:
    bint straight
    double smoothing       # 0 if straight
    Gain* gains
    double line[3]         # ff, fs, ss


cdef inline bint eliminate(Spline* spline, double smoothing) noexcept nogil:
    """Factor the penalised information. False unless the curved part is clearly positive."""
    cdef Py_ssize_t j, last = spline.knots - 1
    cdef Block p = spline.sums[last]  # the information about a knot, from there onwards
    cdef Block m = p
    cdef double h, a, e, k, gf, gs, cf, cs, fs, inverse, cancelled
    cdef Gain gain
    spline.straight = smoothing == INFINITY
    spline.smoothing = smoothing = 0 if spline.straight else smoothing
    for j in range(last - 1, -1, -1):
        h = spline.gaps[j]
        k, e = h / 2, h * h * (1.0 / 6)
        a = 2 * e
        gf, gs = p.ff * a + p.fs * k, p.fs * a + p.ss * k
        cf, cs = p.gf + p.ff * e + p.fs * k, p.gs + p.fs * e + p.ss * k
        fs = h * p.ff + p.fs
        cancelled = m.gg + e * e * m.ff + k * k * m.ss  # the size of what p was left over from
        m = spline.sums[j]
        m.gg += a * gf + k * gs + smoothing * h * (1.0 / 3)
        m.gf += gf
        m.gs += h * gf + gs
        m.gc += a * cf + k * cs + smoothing * h * (1.0 / 6)
        m.ff += p.ff
        m.fs += fs
        m.fc += cf
        m.ss += h * (fs + p.fs) + p.ss
        m.sc += h * cf + cs
        m.cc += p.gg + e * (p.gf + cf) + k * (p.gs + cs) + smoothing * h * (1.0 / 3)
        if spline.straight or j == last - 1:
            inverse = 0
        elif m.cc > 1e-12 * fabs(cancelled):
            inverse = 1 / m.cc
        else:
            return False
        gain = Gain(m.gc * inverse, m.fc * inverse, m.sc * inverse, sqrt(inverse))
        spline.gains[j] = gain
        p.gg, p.gf, p.gs = m.gg - gain.g * m.gc, m.gf - gain.g * m.fc, m.gs - gain.g * m.sc
        p.ff, p.fs, p.ss = m.ff - gain.f * m.fc, m.fs - gain.f * m.sc, m.ss - gain.s * m.sc
    spline.line[0], spline.line[1], spline.line[2] = p.ff, p.fs, p.ss
    return True


cdef inline void pull(const Spline* spline, const double* raw, Py_ssize_t raw_step, double* white,
                      Py_ssize_t white_step, Py_ssize_t width, double* work) noexcept nogil:
    """Carry columns of gradients from raw to white coordinates. `work` holds 3 rows."""
    cdef Py_ssize_t i, j, last = spline.knots - 1
    cdef double h, e, g, f, s, c
    cdef const double* row = raw + 3 * last * raw_step
    cdef Gain gain
    for j in range(3):
        for i in range(width):
            work[j * width + i] = row[j * raw_step + i]
    for j in range(last - 1, -1, -1):
        h, gain, row = spline.gaps[j], spline.gains[j], raw + 3 * j * raw_step
        e = h * h * (1.0 / 6)
        for i in range(width):
            f, s = work[width + i], work[2 * width + i]
            g = e * f + h / 2 * s
            c = work[i] + g
            white[j * white_step + i] = gain.root * c
            work[i] = row[i] + g + e * f - gain.g * c
            work[width + i] = row[raw_step + i] + f - gain.f * c
            work[2 * width + i] = row[2 * raw_step + i] + h * f + s - gain.s * c
    for i in range(width):
        white[(last - 1) * white_step + i] = spline.level * work[width + i]
        white[last * white_step + i] = work[2 * width + i]


cdef inline void push(const Spline* spline, const double* white, double* raw,
                      Py_ssize_t width) noexcept nogil:
    """Carry columns of coefficients from white to raw coordinates: the transpose of `pull`."""
    cdef Py_ssize_t i, j, last = spline.knots - 1
    cdef double h, e, g, f, s, c
    cdef Gain gain
    for i in range(width):
        raw[i] = 0
        raw[width + i] = spline.level * white[(last - 1) * width + i]
        raw[2 * width + i] = white[last * width + i]
    for j in range(last):
        h, gain = spline.gaps[j], spline.gains[j]
        e = h * h * (1.0 / 6)
        for i in range(width):
            g, f, s = raw[i], raw[width + i], raw[2 * width + i]
            c = gain.root * white[j * width + i] - gain.g * g - gain.f * f - gain.s * s
            raw[3 * width + i] = c
            raw[4 * width + i] = f + (h * s + e * (2 * g + c))
            raw[5 * width + i] = s + h / 2 * (g + c)
        raw += 3 * width


cdef inline double roughness(const Spline* spline, const double* raw, Py_ssize_t step,
                             Py_ssize_t width) noexcept nogil:
    """The integral of the squared second derivative, summed over columns of coefficients."""
    cdef Py_ssize_t i, j
    cdef double g, c, part, total = 0
    for j in range(spline.knots - 1):
        part = 0
        for i in range(width):
            g, c = raw[3 * j * step + i], raw[3 * (j + 1) * step + i]
            part += g * (g + c) + c * c
        total += spline.gaps[j] * part
    return total / 3


cdef inline double spread(const Spline* spline, bint free_line, Block* out) noexcept nogil:
    """The degrees of freedom of the curved part of the spline alone, its line free or held.

    `out`, unless NULL, receives the covariance in each interval.
    """
    cdef Py_ssize_t j, last = spline.knots - 1
    cdef Block v = Block(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
    cdef double h, a, e, k, xg, xf, xs, xc, yg, ys, yc, determinant, total = 0
    cdef Gain gain
    if free_line:
        determinant = spline.line[0] * spline.line[2] - spline.line[1] * spline.line[1]
        v.ff, v.ss = spline.line[2] / determinant, spline.line[0] / determinant
        v.fs = -spline.line[1] / determinant
    for j in range(last):
        h, gain = spline.gaps[j], spline.gains[j]
        k, e = h / 2, h * h * (1.0 / 6)
        a = 2 * e
        v.gc = -(gain.g * v.gg + gain.f * v.gf + gain.s * v.gs)
        v.fc = -(gain.g * v.gf + gain.f * v.ff + gain.s * v.fs)
        v.sc = -(gain.g * v.gs + gain.f * v.fs + gain.s * v.ss)
        v.cc = gain.root * gain.root - (gain.g * v.gc + gain.f * v.fc + gain.s * v.sc)
        total += (gain.root > 0) - spline.smoothing * h * (v.gg + v.gc + v.cc) / 3
        if out != NULL:
            out[j] = v
        # The covariances with the next value (x) and the next slope (y).
        xg, xf = a * v.gg + v.gf + h * v.gs + e * v.gc, a * v.gf + v.ff + h * v.fs + e * v.fc
        xs, xc = a * v.gs + v.fs + h * v.ss + e * v.sc, a * v.gc + v.fc + h * v.sc + e * v.cc
        yg, ys, yc = v.gs + k * (v.gg + v.gc), v.ss + k * (v.gs + v.sc), v.sc + k * (v.gc + v.cc)
        v = Block(v.cc, xc, yc, 0, a * xg + xf + h * xs + e * xc, xs + k * (xg + xc), 0,
                  ys + k * (yg + yc), 0, 0)
    if out != NULL:
        out[last] = v
    return total


cdef inline double log_determinant(const Spline* spline) noexcept nogil:
    """Of the curved part's information, less that of its penalty; so 0 in the straight limit."""
    cdef Py_ssize_t j
    cdef double h, pivot, ratio, product = 1, total = 0
    cdef double rest = spline.gaps[spline.knots - 2] / 3
    if spline.straight:
        return 0
    for j in range(spline.knots - 3, -1, -1):
        h = spline.gaps[j]
        pivot = rest + h / 3
        rest = h / 3 - h * h / (36 * pivot)
        ratio = spline.smoothing * pivot * spline.gains[j].root * spline.gains[j].root
        if 1e-30 < product < 1e30:
            product *= ratio
        else:
            total, product = total + log(product), ratio
    return -total - log(product)
