/* The extension module's way in to the scans. Only core.c includes this. */
#include "columns/bundles.h"

static const char BOUND_SCAN[] = "seaeos scan";
enum { MOST_DIMENSIONS = 64 };

/* bind_scan(function, instruction_set, ranges), with a range of the screen for each role. */
static PyObject *bind_column_function(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const char *name, *isa;
    struct bound_scan scan;
    PyObject *ranges;
    if (!PyArg_ParseTuple(arguments, "ssO!", &name, &isa, &PyTuple_Type, &ranges))
        return NULL;
    if (!find_column_function(name) || !find_instruction_set(isa))
        return PyErr_Format(PyExc_LookupError, "no function %s for %s on this machine", name, isa);
    bind_scan(find_column_function(name), find_instruction_set(isa), &scan);
    scan.has_screen = 1;
    return read_ranges(ranges, ROLES, scan.ranges) ? encapsulated(&scan, sizeof scan, BOUND_SCAN)
                                                   : NULL;
}

/* Reads an array as columns along `axis`. Across them it broadcasts to the shape of `whole`. */
static int as_operand(PyObject *value, PyArrayObject *whole, int axis, int is_result,
                      intptr_t *across, struct operand *to)
{
    PyArrayObject *array = (PyArrayObject *)value;
    if (!PyArray_Check(value) || PyArray_NDIM(array) != PyArray_NDIM(whole) ||
        !(is_result ? PyArray_ISBEHAVED(array) : PyArray_ISBEHAVED_RO(array)))
        return 0;
    *to = (struct operand){PyArray_BYTES(array), across, PyArray_STRIDE(array, axis),
                           PyArray_DIM(array, axis), PyArray_TYPE(array) == NPY_FLOAT};
    for (int n = 0; n < PyArray_NDIM(whole); n++) {
        const int is_whole = PyArray_DIM(array, n) == PyArray_DIM(whole, n);
        if (n != axis && !is_whole && (is_result || PyArray_DIM(array, n) != 1))
            return 0;
        if (n != axis)
            *across++ = is_whole ? PyArray_STRIDE(array, n) : 0;
    }
    return PyArray_TYPE(array) == NPY_DOUBLE || (to->is_single && !is_result);
}

/* Operands of length 1 repeat their value, to have the length of the others. */
static void stretch(struct operand *operands, int count)
{
    intptr_t length = 1;
    for (int i = 0; i < count; i++)
        length = operands[i].data && operands[i].length != 1 ? operands[i].length : length;
    for (int i = 0; i < count; i++)
        if (operands[i].length == 1 && length != 1) {
            operands[i].length = length;
            operands[i].step = 0;
        }
}

/* A dict of the first column with each status. It ends at the first level that is out of order. */
static PyObject *first_of_each(const int *statuses, intptr_t count)
{
    PyObject *found = PyDict_New();
    unsigned seen = 0;
    for (intptr_t i = 0; found && i < count && !(i && statuses[i - 1] > 0); i++) {
        if (statuses[i] <= 0 && seen >> -statuses[i] & 1)
            continue;
        seen |= statuses[i] <= 0 ? 1u << -statuses[i] : 0;
        PyObject *status = PyLong_FromLong(statuses[i]), *column = PyLong_FromSsize_t(i);
        if (!status || !column || PyDict_SetItem(found, status, column) < 0)
            Py_CLEAR(found);
        Py_XDECREF(status);
        Py_XDECREF(column);
    }
    return found;
}

/* scan(bound, options, arrays, axis, threads, takes_signals). The arrays are of one rank: one for
 * each role, or None, and then the results. Returns what `first_of_each` does; whether any
 * input is suspect; and whether any result is a number. */
static PyObject *run_scan(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    intptr_t shape[MOST_DIMENSIONS], across[OPERANDS][MOST_DIMENSIONS];
    struct absence absence = {0};
    struct scan_call call = {.shape = shape, .columns = 1, .watch = &absence.watch};
    struct seaeos_options options;
    const struct bound_scan *bound;
    PyObject *capsule, *arrays;
    int method, label, criterion, axis, threads, takes_signals;
    if (!PyArg_ParseTuple(arguments, "O(ddddiiip)O!iip", &capsule, &options.p_ref, &options.max_dp,
                          &options.factor, &options.threshold, &method, &label, &criterion,
                          &options.sort, &PyTuple_Type, &arrays, &axis, &threads, &takes_signals) ||
        !(bound = PyCapsule_GetPointer(capsule, BOUND_SCAN)))
        return NULL;
    call.scan = *bound;
    options.interp_method = (enum seaeos_method)method;
    options.A = (enum seaeos_label)label;
    options.criterion = (enum seaeos_criterion)criterion;

    const int count = ROLES + bound->results;
    PyObject *first_result = PyTuple_Size(arrays) == count ? PyTuple_GetItem(arrays, ROLES) : NULL;
    PyArrayObject *whole = (PyArrayObject *)first_result;
    int fits = whole && PyArray_Check(first_result) && 0 <= axis && axis < PyArray_NDIM(whole) &&
               PyArray_NDIM(whole) <= MOST_DIMENSIONS;
    for (int i = 0; fits && i < count; i++) {
        PyObject *value = PyTuple_GetItem(arrays, i);
        fits = value == Py_None ||
               as_operand(value, whole, axis, i >= ROLES, across[i], &call.operands[i]);
    }
    stretch(&call.operands[VERTICAL], TARGETS - VERTICAL);
    stretch(&call.operands[TARGETS], PER_COLUMN - TARGETS);
    if (!fits || !set_options(&call.scan, &options) || !fits_scan(&call))
        return PyErr_Format(PyExc_ValueError, "these operands do not fit the scan");
    for (int n = 0; n < PyArray_NDIM(whole); n++)
        if (n != axis)
            call.columns *= shape[call.dimensions++] = PyArray_DIM(whole, n);

    if (!(call.statuses = PyMem_Calloc((size_t)call.columns + 1, sizeof *call.statuses)))
        return PyErr_NoMemory();
    leave_python(&absence, takes_signals);
    scan_columns(&call, threads);
    PyObject *found = return_to_python(&absence) ? first_of_each(call.statuses, call.columns) : NULL;
    PyMem_Free(call.statuses);
    return found ? Py_BuildValue("Nii", found, call.is_suspect, call.has_number) : NULL;
}
