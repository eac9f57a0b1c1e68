/* The extension module's way in to the scans. Only core.c includes this. */
#include "columns/scans.h"

/* None is an absent operand. The others must have the shape of `statuses`, and one more axis. */
static int as_operand(PyObject *value, PyArrayObject *statuses, int is_result, struct operand *to)
{
    PyArrayObject *array = (PyArrayObject *)value;
    const int last = PyArray_NDIM(statuses);
    *to = (struct operand){NULL, NULL, 0, 0};
    if (value == Py_None)
        return 1;
    if (!PyArray_Check(value) || PyArray_NDIM(array) != last + 1 || !PyArray_ISBEHAVED_RO(array) ||
        !PyArray_CompareLists(PyArray_DIMS(array), PyArray_DIMS(statuses), last) ||
        PyArray_DIM(array, last) > INT_MAX || (is_result && !PyArray_ISWRITEABLE(array)))
        return 0;
    *to = (struct operand){PyArray_BYTES(array), (const intptr_t *)PyArray_STRIDES(array),
                           PyArray_DIM(array, last), PyArray_TYPE(array) == NPY_FLOAT};
    return PyArray_TYPE(array) == NPY_DOUBLE || (to->is_single && !is_result);
}

static int is_table(PyArrayObject *array, int type, npy_intp size)
{
    return PyArray_TYPE(array) == type && PyArray_ISCARRAY(array) && PyArray_SIZE(array) == size;
}

/* scan(isa, threads, settings, directions, rules, statuses, p, y, y, targets, result, result) */
static PyObject *run_scan(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    struct scan_call call = {0};
    struct scan *scan = &call.scan;
    struct operand *operands[] = {&call.p,       &call.y[0],       &call.y[1],
                                  &call.targets, &call.results[0], &call.results[1]};
    const char *isa, *integrand, *freezing_point;
    PyArrayObject *directions, *rules, *statuses;
    PyObject *arrays[6];
    int threads, method, fits = 1;
    if (!PyArg_ParseTuple(arguments, "si(iipdzzdddp)O!O!O!OOOOOO", &isa, &threads, &method,
                          &scan->fewest_levels, &scan->holds_below, &scan->factor, &freezing_point,
                          &integrand, &scan->reference, &scan->end, &scan->spacing, &scan->to_end,
                          &PyArray_Type, &directions, &PyArray_Type, &rules, &PyArray_Type,
                          &statuses, &arrays[0], &arrays[1], &arrays[2], &arrays[3], &arrays[4],
                          &arrays[5]) ||
        (integrand && !(scan->integrand = kernel_named(integrand, isa))) ||
        (freezing_point && !(scan->freezing_point = kernel_named(freezing_point, isa))))
        return NULL;
    for (int i = 0; i < 6; i++)
        fits &= as_operand(arrays[i], statuses, i >= 4, operands[i]);
    scan->method = (enum method)method;
    scan->curves = arrays[2] == Py_None ? 1 : 2;
    const npy_intp levels = call.p.length;
    const npy_intp results = !integrand ? call.targets.length : scan->to_end ? 1 : levels;
    for (int i = 0; i < scan->curves; i++)
        fits &= call.y[i].length == levels &&
                (call.results[i].length == results || (integrand && i));
    const npy_intp rule_values = (LONGEST_RULE + 1) * MOST_NODES * 2 * MOST_NODES;
    if (!fits || !find_instruction_set(isa) || scan->fewest_levels < 2 ||
        ((integrand || method == MRST) && scan->curves != 2) ||
        (integrand && !(scan->spacing > 0 && freezing_point)) ||
        !is_table(directions, NPY_DOUBLE, 2 * DIRECTIONS) ||
        !is_table(rules, NPY_DOUBLE, integrand ? rule_values : 0) ||
        !is_table(statuses, NPY_INT, PyArray_SIZE(statuses)))
        return PyErr_Format(PyExc_ValueError, "these operands do not fit the scan");
    scan->directions = PyArray_DATA(directions);
    scan->rules = PyArray_DATA(rules);
    call.run = find_instruction_set(isa)->scan;
    call.dimensions = PyArray_NDIM(statuses);
    call.shape = (const intptr_t *)PyArray_DIMS(statuses);
    call.columns = PyArray_SIZE(statuses);
    call.statuses = PyArray_DATA(statuses);
    Py_BEGIN_ALLOW_THREADS
    scan_columns(&call, threads);
    Py_END_ALLOW_THREADS
    return Py_NewRef(Py_None);
}
