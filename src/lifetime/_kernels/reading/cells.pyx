"""Passes over delimited text. Only the offset of each row is kept; a pass finds its own cells."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memcmp

from lifetime._kernels.reading.number cimport (
    HAS_PLUS, IS_BLANK, IS_TEXT, PROVES_MARK, READS_EITHER, STORED_MARK, read_number
)
from lifetime._kernels.reading.split cimport Cell, find_cell, read_cell

import numpy as np

BLANK = IS_BLANK
TEXT = IS_TEXT
PLUS = HAS_PLUS
EITHER = READS_EITHER
PROOF = PROVES_MARK
STORED = bytes([STORED_MARK])


cdef struct Seen:
    const unsigned char *text
    Py_ssize_t size
    int32_t code


cdef inline int allow_interrupt(Py_ssize_t i) except -1 nogil:
    if i & 0xFFFF == 0xFFFF:
        with gil:
            PyErr_CheckSignals()
    return 0


cdef inline bytes content(Cell cell):
    cdef bytes text = cell.first[:cell.last - cell.first]
    return text.replace(b'""', b'"') if cell.quoted else text


def count_lines(bytes text not None, Py_ssize_t stop):
    """The number, from 1, of the line that holds an offset; any of the three line ends counts."""
    cdef const unsigned char *p = text
    cdef Py_ssize_t i, lines = 1
    stop = min(stop, len(text))
    with nogil:
        for i in range(stop):
            lines += (p[i] == c'\n') | ((p[i] == c'\r') & (p[i + 1] != c'\n'))
    return lines


def row(bytes text not None, Py_ssize_t offset, unsigned char separator, Py_ssize_t most):
    """The first `most` cells of the row at an offset, and the offset of the end of that row."""
    cdef const unsigned char *p = text
    cdef Cell cell
    read_cell(p + offset, separator, &cell)
    cdef list found = [content(cell)]
    while not cell.ends_row:
        read_cell(cell.next, separator, &cell)
        if len(found) < most:
            found.append(content(cell))
    return found, cell.next - p


def find_rows(
    bytes text not None, Py_ssize_t start, unsigned char separator, Py_ssize_t width,
    Py_ssize_t most,
):
    """The offsets of up to `most` rows that are not empty, and whether the last is too wide.

    It stops at the first row with something in a cell beyond `width`.
    """
    offsets = np.empty(most, np.uint32)
    cdef uint32_t[::1] out = offsets
    cdef const unsigned char *origin = text
    cdef const unsigned char *end = origin + len(text)
    cdef const unsigned char *p = origin + start
    cdef Py_ssize_t count = 0, lines = 0, column, filled = 0
    cdef Cell cell
    with nogil:
        while p < end and count < most and filled <= width:
            allow_interrupt(lines)
            lines += 1
            out[count] = p - origin
            column = filled = 0
            while True:
                read_cell(p, separator, &cell)
                p = cell.next
                column += 1
                if cell.first < cell.last:
                    filled = column
                if cell.ends_row:
                    break
            count += filled > 0
            p += 1
    return offsets[:count], filled > width


def numbers(
    bytes text not None, const uint32_t[::1] rows, unsigned char separator, Py_ssize_t column,
    unsigned char decimal,
):
    """The numbers in a column, NaN where there is none, and the kind of each cell as bits."""
    values, kinds = np.empty(rows.shape[0]), np.empty(rows.shape[0], np.uint8)
    cdef double[::1] value = values
    cdef unsigned char[::1] kind = kinds
    cdef const unsigned char *p = text
    cdef Py_ssize_t i
    cdef Cell cell
    with nogil:
        for i in range(rows.shape[0]):
            allow_interrupt(i)
            find_cell(p + rows[i], separator, column, &cell)
            value[i] = NAN
            kind[i] = read_number(cell.first, cell.last, decimal, &value[i])
    return values, kinds


def is_number(bytes text not None):
    """Whether a cell is a number under either decimal mark."""
    cdef const unsigned char *p = text
    cdef double value
    cdef unsigned char neither = IS_BLANK | IS_TEXT
    return not (
        read_number(p, p + len(text), c'.', &value)
        & read_number(p, p + len(text), c',', &value)
        & neither
    )


def levels(
    bytes text not None, const uint32_t[::1] rows, unsigned char separator, Py_ssize_t column,
    Py_ssize_t most,
):
    """Number the distinct cells of a column as they appear: each row's code, each code's first row.

    It stops, leaving the codes unfinished, once there are more than `most`.
    """
    codes = np.zeros(rows.shape[0], np.int32)
    cdef int32_t[::1] code = codes
    cdef const unsigned char *p = text
    cdef dict seen = {}
    cdef list firsts = []
    cdef Py_ssize_t i, size
    cdef Cell cell
    cdef Seen recent[256]  # most columns have a few values, which then never reach the dict
    cdef Seen *slot
    for i in range(256):
        recent[i].size = -1
    for i in range(rows.shape[0]):
        allow_interrupt(i)
        find_cell(p + rows[i], separator, column, &cell)
        size = cell.last - cell.first
        slot = &recent[(cell.first[0] + 7 * (cell.last - 1)[0] + 31 * size) & 0xFF if size else 0]
        if slot.size == size and memcmp(slot.text, cell.first, size) == 0:
            code[i] = slot.code
            continue
        key = cell.first[:size]
        known = seen.get(key)
        if known is None:
            known = seen[key] = len(firsts)
            firsts.append(i)
            if len(firsts) > most:
                break
        code[i] = known
        slot[0] = Seen(cell.first, size, code[i])
    return codes, np.array(firsts, np.int64)
