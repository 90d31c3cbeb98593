# Numbers as people write them, correctly rounded and whatever the locale.

from cpython.conversion cimport PyOS_string_to_double
from libc.float cimport LDBL_MANT_DIG
from libc.math cimport isfinite
from libc.stdint cimport uint64_t
from libc.stdio cimport snprintf

cdef enum:
    # What a cell holds, as bits. A plain number has none.
    IS_BLANK = 1
    IS_TEXT = 2
    HAS_PLUS = 4  # 1200+
    READS_EITHER = 8  # 1.234 or 1,234: another number under the other decimal mark
    PROVES_MARK = 16  # 1.5 or 1,234.5: no number under the other mark

    STORED_MARK = 0xFF  # no byte of UTF-8; it opens a number that its source held as a number
    MAX_DIGITS = 400


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return c'0' <= c <= c'9'


cdef inline int group_mark_size(const unsigned char *p, unsigned char decimal) noexcept nogil:
    if p[0] == c'.' or p[0] == c',':
        return p[0] != decimal
    if p[0] == c' ' or p[0] == c"'":
        return 1
    if p[0] == 0xC2 and p[1] == 0xA0:  # a no-break space
        return 2
    if p[0] == 0xE2 and p[1] == 0x80 and (p[2] == 0x89 or p[2] == 0xAF or p[2] == 0x99):
        return 3  # thin spaces, and the curly apostrophe
    return 0


cdef inline double power_of_ten(int k) noexcept nogil:
    # Exact up to 22.
    cdef double power = 1, base = 10
    while k:
        if k & 1:
            power *= base
        base *= base
        k >>= 1
    return power


cdef inline double to_double(char *digits, int count, int exponent) noexcept nogil:
    # `digits` has room for an exponent after them.
    cdef uint64_t whole = 0
    cdef long double wide, mirror
    cdef double value
    cdef int i, size = -exponent if exponent < 0 else exponent
    if count <= 19 and size <= 27:
        for i in range(count):
            whole = 10 * whole + (digits[i] - c'0')
        if count <= 15 and size <= 22:  # two exact doubles, so one rounding
            return whole / power_of_ten(size) if exponent < 0 else whole * power_of_ten(size)
        if LDBL_MANT_DIG == 64 or LDBL_MANT_DIG == 113:
            # Rounding twice is harmless unless the first lands midway between two doubles.
            wide = <long double>power_of_ten(size // 2) * power_of_ten(size - size // 2)
            wide = whole / wide if exponent < 0 else whole * wide
            value = <double>wide
            mirror = wide + (wide - value)
            if wide == value or <double>mirror != mirror:
                return value
    snprintf(digits + count, 16, "e%d", exponent)
    with gil:
        return PyOS_string_to_double(digits, NULL, NULL)


cdef inline unsigned char read_number(
    const unsigned char *p, const unsigned char *last, unsigned char decimal, double *value
) noexcept nogil:
    # Returns the bits above, and sets `value` if the cell is a number.
    cdef char digits[MAX_DIGITS + 16]
    cdef int count = 0, run = 0, groups = 0, places = 0, marks = 0, exponent = 0, size, lead
    cdef unsigned char kind = 0, grouping = 0
    cdef bint negative, downward, scientific = False
    if p == last:
        return IS_BLANK
    if last - p > MAX_DIGITS:
        return IS_TEXT
    cdef bint stored = p[0] == STORED_MARK
    if stored:
        p += 1
        decimal = c'.'
    if (last - 1)[0] == c'+':
        kind = HAS_PLUS
        last -= 1
        while last > p and (last - 1)[0] == c' ':
            last -= 1
    negative = p[0] == c'-' or (p[0] == 0xE2 and p[1] == 0x88 and p[2] == 0x92)
    if negative or p[0] == c'+':
        p += 3 if p[0] == 0xE2 else 1

    while p < last:
        if is_digit(p[0]):
            digits[count] = p[0]
            count += 1
            run += 1
            p += 1
            continue
        size = group_mark_size(p, decimal)
        if size == 0:
            break
        if groups == 0:
            if not 1 <= run <= 3 or digits[0] == c'0':
                return IS_TEXT
        elif p[0] != grouping or not (run == 3 or (run == 2 and grouping == c',')):  # 1,23,456
            return IS_TEXT
        grouping = p[0]
        marks += grouping == c'.' or grouping == c','
        groups += 1
        run = 0
        p += size
    if groups and run != 3:
        return IS_TEXT
    lead = count

    if p < last and p[0] == decimal:
        marks += 1
        p += 1
        while p < last and is_digit(p[0]):
            digits[count] = p[0]
            count += 1
            places += 1
            p += 1
    if count == 0:
        return IS_TEXT

    if p < last and (p[0] == c'e' or p[0] == c'E') and not groups:
        scientific = True
        p += 1
        downward = p[0] == c'-'
        p += downward or p[0] == c'+'
        if p >= last:
            return IS_TEXT
        while p < last and is_digit(p[0]) and exponent < 10000:
            exponent = 10 * exponent + (p[0] - c'0')
            p += 1
        if downward:
            exponent = -exponent
    if p != last:
        return IS_TEXT

    if marks and not stored:
        if groups:
            kind |= READS_EITHER if marks == 1 and grouping in b".," else PROVES_MARK
        elif places == 3 and 1 <= lead <= 3 and digits[0] != c'0' and not scientific:
            kind |= READS_EITHER
        else:
            kind |= PROVES_MARK
    cdef double number = to_double(digits, count, exponent - places)
    if not isfinite(number):
        return IS_TEXT
    value[0] = -number if negative else number
    return kind
