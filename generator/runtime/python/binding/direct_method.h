/* The extension module's quick way in, for numbers, lists and short arrays. Whatever it cannot do,
 * or should warn of, it leaves to Python by returning None. Only core.c includes this. */

static int as_number(PyObject *value, double *number)
{
    if (!PyFloat_CheckExact(value) && !PyLong_CheckExact(value) &&
        !Py_IS_TYPE(value, &PyDoubleArrType_Type) && !Py_IS_TYPE(value, &PyFloatArrType_Type) &&
        !Py_IS_TYPE(value, &PyInt64ArrType_Type) && !Py_IS_TYPE(value, &PyInt32ArrType_Type))
        return 0;
    *number = PyFloat_AsDouble(value);
    if (*number != -1 || !PyErr_Occurred())
        return 1;
    PyErr_Clear();
    return 0;
}

/* as_doubles(items): a list or tuple of bare numbers as an array. None if it holds anything else. */
static PyObject *as_doubles(PyObject *Py_UNUSED(module), PyObject *sequence)
{
    /* A copy, since another thread may change a list. */
    PyObject *items = PySequence_Tuple(sequence);
    npy_intp count = items ? PyTuple_Size(items) : 0;
    PyObject *array = items ? PyArray_SimpleNew(1, &count, NPY_DOUBLE) : NULL;
    for (npy_intp i = 0; array && i < count; i++)
        if (!as_number(PyTuple_GetItem(items, i),
                       (double *)PyArray_DATA((PyArrayObject *)array) + i)) {
            Py_DECREF(array);
            array = Py_NewRef(Py_None);
            break;
        }
    Py_XDECREF(items);
    return array;
}

/* A new reference to the value as a short array of native floats or doubles, or else NULL. */
static PyArrayObject *as_short_array(PyObject *value, npy_intp longest)
{
    PyArrayObject *array = (PyArrayObject *)value;
    PyObject *found = NULL;
    if (PyArray_CheckExact(value) && PyArray_SIZE(array) <= longest) {
        const int type = PyArray_TYPE(array);
        if ((type == NPY_DOUBLE || type == NPY_FLOAT) && PyArray_ISBEHAVED_RO(array))
            return (PyArrayObject *)Py_NewRef(value);
        if (PyTypeNum_ISINTEGER(type) || type == NPY_DOUBLE || type == NPY_FLOAT)
            found = PyArray_CastToType(array, PyArray_DescrFromType(NPY_DOUBLE),
                                       PyArray_ISFORTRAN(array));
    } else if ((PyList_CheckExact(value) || PyTuple_CheckExact(value)) &&
               PySequence_Size(value) <= longest)
        found = as_doubles(NULL, value);
    if (found == Py_None)
        Py_CLEAR(found);
    return (PyArrayObject *)found;
}

/* One call's operands. An input that is a number has no array, and is in `numbers`. */
struct direct_call {
    const struct callee *callee;
    PyArrayObject *arrays[MOST_OPERANDS], *largest;
    double numbers[MOST_INPUTS];
    int is_suspect;
};

/* Whether the array's values are `*step` bytes apart. */
static int is_line(PyArrayObject *array, intptr_t *step)
{
    const int is_vector = PyArray_NDIM(array) == 1;
    *step = PyArray_TYPE(array) == NPY_FLOAT ? sizeof(float) : sizeof(double);
    *step = PyArray_SIZE(array) == 1 ? 0 : is_vector ? PyArray_STRIDE(array, 0) : *step;
    return is_vector || PyArray_IS_C_CONTIGUOUS(array);
}

/* Returns 0 if it is not quick to find them. */
static int extremes_of(PyArrayObject *array, double extremes[2])
{
    enum { LONGEST_CHECKED = 4096 };
    const int is_single = PyArray_TYPE(array) == NPY_FLOAT;
    const npy_intp count = PyArray_SIZE(array);
    const char *at = PyArray_BYTES(array);
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    intptr_t step;
    if (count > LONGEST_CHECKED || !is_line(array, &step) || !PyArray_ISBEHAVED_RO(array) ||
        !(is_single || PyArray_TYPE(array) == NPY_DOUBLE))
        return 0;
    for (npy_intp i = 0; i < count; i++, at += step) {
        const double value = is_single ? *(const float *)at : *(const double *)at;
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    }
    extremes[0] = least;
    extremes[1] = greatest;
    return 1;
}

/* extremes(array): the least and greatest numbers of a short line of floats, leaving out NaN; with
 * none, inf and -inf. None for any other value. */
static PyObject *find_extremes(PyObject *Py_UNUSED(module), PyObject *value)
{
    double extremes[2];
    if (!PyArray_CheckExact(value) || !extremes_of((PyArrayObject *)value, extremes))
        return Py_NewRef(Py_None);
    return Py_BuildValue("dd", extremes[0], extremes[1]);
}

static int read_inputs(struct direct_call *call, PyObject *values)
{
    if (!PyTuple_CheckExact(values) || PyTuple_Size(values) != call->callee->kernel->inputs)
        return 0;
    for (int i = 0; i < call->callee->kernel->inputs; i++) {
        PyObject *value = PyTuple_GetItem(values, i);
        if (!as_number(value, &call->numbers[i])) {
            PyArrayObject *array = call->arrays[i] = as_short_array(value, call->callee->longest);
            if (!array)
                return 0;
            if (!call->largest || PyArray_NDIM(array) > PyArray_NDIM(call->largest) ||
                (PyArray_NDIM(array) == PyArray_NDIM(call->largest) &&
                 PyArray_SIZE(call->largest) == 1))
                call->largest = array;
        }
    }
    return 1;
}

static int run_broadcast(struct direct_call *call)
{
    const struct kernel *kernel = call->callee->kernel;
    struct binding binding = binding_for(call->callee, &call->is_suspect);
    for (int i = 0; i < kernel->inputs; i++)
        if (!call->arrays[i]) {
            if (!(call->arrays[i] = (PyArrayObject *)PyArray_SimpleNew(0, NULL, NPY_DOUBLE)))
                return 0;
            *(double *)PyArray_DATA(call->arrays[i]) = call->numbers[i];
        }
    NpyIter *iterator =
        new_iterator(&binding, call->arrays, kernel->inputs + kernel->outputs, kernel->is_single);
    if (iterator && NpyIter_GetIterSize(iterator) <= call->callee->longest)
        return run_iterator(call->callee, binding, iterator, 1, 0, call->arrays);
    if (iterator)
        NpyIter_Deallocate(iterator);
    return 0;
}

/* With no iterator, if each array is one value, or one line of the largest's shape. */
static int run_directly(struct direct_call *call)
{
    const struct kernel *kernel = call->callee->kernel;
    PyArrayObject *largest = call->largest;
    struct binding binding = binding_for(call->callee, &call->is_suspect);
    char *data[MOST_OPERANDS];
    intptr_t steps[MOST_OPERANDS] = {0};
    const int type = kernel->is_condition ? NPY_BOOL : kernel->is_single ? NPY_FLOAT : NPY_DOUBLE;
    for (int i = 0; i < kernel->inputs; i++) {
        PyArrayObject *array = call->arrays[i];
        if (array && (!is_line(array, &steps[i]) ||
                      (PyArray_SIZE(array) != 1 && !PyArray_SAMESHAPE(array, largest))))
            return run_broadcast(call);
        data[i] = array ? PyArray_BYTES(array) : (char *)&call->numbers[i];
        binding.singles |= (uint64_t)(array && PyArray_TYPE(array) == NPY_FLOAT) << i;
    }
    for (int i = kernel->inputs; i < kernel->inputs + kernel->outputs; i++) {
        call->arrays[i] = (PyArrayObject *)PyArray_SimpleNew(
            largest ? PyArray_NDIM(largest) : 0, largest ? PyArray_DIMS(largest) : NULL, type);
        if (!call->arrays[i])
            return 0;
        data[i] = PyArray_BYTES(call->arrays[i]);
        steps[i] = type == NPY_BOOL ? 1 : type == NPY_FLOAT ? sizeof(float) : sizeof(double);
        binding.singles |= (uint64_t)kernel->is_single << i;
    }
    const npy_intp count = largest ? PyArray_SIZE(largest) : 1;
    PyThreadState *state = count > LONGEST_WITH_GIL ? PyEval_SaveThread() : NULL;
    call->callee->run_line(&binding, data, steps, count);
    if (state)
        PyEval_RestoreThread(state);
    return 1;
}

/* One result, or a tuple of several. An array of no dimensions becomes a scalar. */
static PyObject *packed(PyArrayObject **arrays, int count)
{
    PyObject *results = count > 1 ? PyTuple_New(count) : NULL;
    for (int i = 0; i < count && (results || count == 1); i++) {
        PyObject *result = PyArray_Return((PyArrayObject *)Py_NewRef((PyObject *)arrays[i]));
        if (count == 1)
            return result;
        if (!result || PyTuple_SetItem(results, i, result) < 0)
            Py_CLEAR(results);
    }
    return results;
}

static PyObject *call_directly(PyObject *capsule, PyObject *values)
{
    struct direct_call call = {.callee = PyCapsule_GetPointer(capsule, CALLEE)};
    const struct kernel *kernel = call.callee->kernel;
    PyObject *results;
    if (read_inputs(&call, values) && run_directly(&call) && !call.is_suspect)
        results = packed(call.arrays + kernel->inputs, kernel->outputs);
    else {
        /* Python meets the same fault or suspicion, and names the argument. */
        PyErr_Clear();
        results = Py_NewRef(Py_None);
    }
    for (int i = 0; i < kernel->inputs + kernel->outputs; i++)
        Py_XDECREF((PyObject *)call.arrays[i]);
    return results;
}
