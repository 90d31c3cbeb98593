# Where a cell of delimited text begins and ends. The text is a bytes object without a NUL of its
# own, so the NUL that closes it stops every loop. A separator of 0 is none, and a space is any
# run of blanks.

cdef struct Cell:
    const unsigned char *first  # the text, without its quotes and the blanks around it
    const unsigned char *last  # one past it
    const unsigned char *next  # the next cell of the row, or else the line end
    bint quoted
    bint ends_row


cdef inline bint is_end(unsigned char c) noexcept nogil:
    return c == c'\n' or c == c'\r' or c == 0


cdef inline bint is_blank(unsigned char c) noexcept nogil:
    return c == c' ' or c == c'\t'


cdef inline bint ends_cell(unsigned char c, unsigned char separator) noexcept nogil:
    return is_end(c) or c == separator or (separator == c' ' and c == c'\t')


cdef inline const unsigned char *past_padding(
    const unsigned char *p, unsigned char separator
) noexcept nogil:
    while p[0] == c' ' or (p[0] == c'\t' and separator != c'\t'):
        p += 1
    return p


cdef inline bint read_quoted(
    const unsigned char *p, unsigned char separator, Cell *cell
) noexcept nogil:
    # False where the quote is mere text. An inch or a ditto mark must not swallow rows.
    cdef bint lone = is_end(p[1]) or p[1] == separator
    p += 1
    cell.first = p
    while p[0] != c'"' or p[1] == c'"':
        if p[0] == 0 or (lone and is_end(p[0])):
            return False
        p += 2 if p[0] == c'"' else 1
    cell.last = p
    p = p + 1 if separator == c' ' else past_padding(p + 1, separator)
    cell.next = p
    return ends_cell(p[0], separator)


cdef inline void trim(Cell *cell) noexcept nogil:
    while cell.first < cell.last:
        if is_blank(cell.first[0]):
            cell.first += 1
        elif is_blank((cell.last - 1)[0]):
            cell.last -= 1
        elif cell.first[0] == 0xC2 and cell.first[1] == 0xA0:  # a no-break space
            cell.first += 2
        elif (cell.last - cell.first > 1
              and (cell.last - 1)[0] == 0xA0 and (cell.last - 2)[0] == 0xC2):
            cell.last -= 2
        else:
            break


cdef inline void read_cell(
    const unsigned char *p, unsigned char separator, Cell *cell
) noexcept nogil:
    p = past_padding(p, separator)
    cell.quoted = p[0] == c'"' and read_quoted(p, separator, cell)
    if cell.quoted:
        p = cell.next
    else:
        cell.first = p
        # Line ends and the tab lie below the space, so most bytes need two tests.
        while p[0] != separator and (p[0] >= c' ' or not ends_cell(p[0], separator)):
            p += 1
        cell.last = p
    if separator == c' ':
        p = past_padding(p, separator)
    cell.ends_row = is_end(p[0])
    cell.next = p + (not cell.ends_row and separator != c' ')
    # As signed bytes, those beyond ASCII lie below the space too.
    if (cell.first < cell.last
            and min(<signed char>cell.first[0], <signed char>(cell.last - 1)[0]) <= 32):
        trim(cell)


cdef inline void find_cell(
    const unsigned char *row, unsigned char separator, Py_ssize_t column, Cell *cell
) noexcept nogil:
    # The cells that a short row lacks are empty.
    read_cell(row, separator, cell)
    while column > 0:
        if cell.ends_row:
            cell.first = cell.last
            break
        read_cell(cell.next, separator, cell)
        column -= 1
