/* The extension module: each kernel as a NumPy ufunc, for each instruction set that can run. */
#define PY_SSIZE_T_CLEAN
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <Python.h>

#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>
#include <numpy/ufuncobject.h>
#include <string.h>

#include "atlas.h"
#include "blocks.h"
#include "contents.h"
#include "pool.h"

#define DECLARE(module, isa) extern const struct kernel TABLE_FOR(module, isa)[];
#define LIST(module, isa) TABLE_FOR(module, isa),
#define DEFINE_TABLES(isa)        \
    FOR_EACH_MODULE(DECLARE, isa) \
    static const struct kernel *const isa##_tables[] = {FOR_EACH_MODULE(LIST, isa) NULL};

DEFINE_TABLES(baseline)
#ifdef __x86_64__
DEFINE_TABLES(avx2)
DEFINE_TABLES(avx512)
#endif

/* NULL unless this processor and its operating system can run the instruction set. */
static const struct kernel *const *tables_for(const char *isa)
{
    if (!strcmp(isa, "baseline"))
        return baseline_tables;
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return NULL;
    if (!strcmp(isa, "avx2"))
        return avx2_tables;
    if (!strcmp(isa, "avx512") && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return avx512_tables;
#endif
    return NULL;
}

/* Takes a tuple of arguments. Returns None unless all are Python numbers or float64 scalars. */
static PyObject *run_point(PyObject *capsule, PyObject *values)
{
    const struct kernel *kernel = PyCapsule_GetPointer(capsule, NULL);
    double lanes[MOST_INPUTS + MOST_OUTPUTS][MOST_LANES];
    struct inputs in = {{NULL}};
    struct outputs out = {{NULL}};
    if (!PyTuple_CheckExact(values) || PyTuple_GET_SIZE(values) != kernel->inputs)
        Py_RETURN_NONE;
    for (int i = 0; i < kernel->inputs; i++) {
        PyObject *item = PyTuple_GET_ITEM(values, i);
        if (!PyFloat_CheckExact(item) && !PyLong_CheckExact(item) &&
            !Py_IS_TYPE(item, &PyDoubleArrType_Type))
            Py_RETURN_NONE;
        const double value = PyFloat_AsDouble(item);
        if (value == -1 && PyErr_Occurred())
            return NULL;
        for (int lane = 0; lane < MOST_LANES; lane++)
            lanes[i][lane] = value;
        in.at[i] = lanes[i];
    }
    for (int i = 0; i < kernel->outputs; i++)
        out.at[i] = lanes[kernel->inputs + i];
    double looked_up[MOST_LANES];
    add_look_up(kernel, (size_t)kernel->lanes, &in, looked_up);
    kernel->loop((size_t)kernel->lanes, in, out);
    clear_flags();

    if (kernel->is_condition)
        PyArrayScalar_RETURN_BOOL_FROM_LONG(out.at[0][0] != 0);
    PyObject *results = kernel->outputs > 1 ? PyTuple_New(kernel->outputs) : NULL;
    for (int i = 0; i < kernel->outputs && !PyErr_Occurred(); i++) {
        PyObject *result = PyArrayScalar_New(Double);
        if (!result)
            break;
        PyArrayScalar_ASSIGN(result, Double, out.at[i][0]);
        if (!results)
            return result;
        PyTuple_SET_ITEM(results, i, result);
    }
    if (PyErr_Occurred())
        Py_CLEAR(results);
    return results;
}

static const struct kernel *find_kernel(const char *name, const char *isa)
{
    for (const struct kernel *const *table = tables_for(isa); table && *table; table++)
        for (const struct kernel *kernel = *table; kernel->name; kernel++)
            if (!strcmp(kernel->name, name))
                return kernel;
    PyErr_Format(PyExc_LookupError, "no kernel %s for %s on this machine", name, isa);
    return NULL;
}

static PyObject *new_ufunc(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    static PyUFuncGenericFunction loops[] = {run_kernel};
    const char *name, *isa;
    unsigned singles;
    const struct kernel *kernel;
    if (!PyArg_ParseTuple(arguments, "ssI", &name, &isa, &singles) ||
        !(kernel = find_kernel(name, isa)))
        return NULL;
    struct binding *binding = PyArray_malloc(sizeof *binding);
    if (!binding)
        return PyErr_NoMemory();
    *binding = (struct binding){kernel, singles, {binding}, {0}};
    for (int i = 0; i < kernel->inputs; i++)
        binding->types[i] = singles >> i & 1 ? NPY_FLOAT : NPY_DOUBLE;
    for (int i = 0; i < kernel->outputs; i++)
        binding->types[kernel->inputs + i] = kernel->is_condition ? NPY_BOOL : NPY_DOUBLE;
    PyObject *ufunc = PyUFunc_FromFuncAndData(loops, binding->data, binding->types, 1,
                                              kernel->inputs, kernel->outputs, PyUFunc_None,
                                              kernel->name, NULL, 0);
    if (ufunc)
        ((PyUFuncObject *)ufunc)->ptr = binding; /* Freed with the ufunc. */
    else
        PyArray_free(binding);
    return ufunc;
}

static PyObject *new_point_function(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    static PyMethodDef method = {"point", run_point, METH_O, NULL};
    const char *name, *isa;
    const struct kernel *kernel;
    if (!PyArg_ParseTuple(arguments, "ss", &name, &isa) || !(kernel = find_kernel(name, isa)))
        return NULL;
    PyObject *capsule = PyCapsule_New((void *)kernel, NULL, NULL);
    PyObject *function = capsule ? PyCFunction_New(&method, capsule) : NULL;
    Py_XDECREF(capsule);
    return function;
}

/* One call, shared out. Each thread has its own copy of NumPy's iterator, and claims ranges of
 * points from it. The ufunc's loop is not the place for threads: NumPy calls it on short runs. */
struct shared_call {
    struct binding *binding;
    NpyIter **iterators;
    npy_intp claimed, total;
    int threads;
    char *error;
};

static void run_ranges(void *context, int slot)
{
    enum { SHORTEST_RANGE = 4096 };
    struct shared_call *call = context;
    NpyIter *iterator = call->iterators[slot];
    char *error = NULL;
    while (!error) {
        /* Long ranges first keep the threads on different pages; short ones last even them out. */
        const npy_intp left = call->total - __atomic_load_n(&call->claimed, __ATOMIC_RELAXED);
        const npy_intp share = left > 0 ? left / (2 * call->threads) / SHORTEST_RANGE : 0;
        const npy_intp length = (share + 1) * SHORTEST_RANGE;
        const npy_intp start = __atomic_fetch_add(&call->claimed, length, __ATOMIC_RELAXED);
        if (start >= call->total)
            return;
        const npy_intp end = length < call->total - start ? start + length : call->total;
        NpyIter_IterNextFunc *next = NULL;
        if (NpyIter_ResetToIterIndexRange(iterator, start, end, &error) == NPY_SUCCEED)
            next = NpyIter_GetIterNext(iterator, &error);
        if (!next)
            break;
        do
            run_kernel(NpyIter_GetDataPtrArray(iterator), NpyIter_GetInnerLoopSizePtr(iterator),
                       NpyIter_GetInnerStrideArray(iterator), call->binding);
        while (next(iterator));
    }
    __atomic_store_n(&call->error, error ? error : "the iterator failed", __ATOMIC_RELAXED);
}

static NpyIter *new_iterator(const struct binding *binding, PyObject *operands)
{
    const int inputs = binding->kernel->inputs, count = inputs + binding->kernel->outputs;
    PyArrayObject *arrays[MOST_INPUTS + MOST_OUTPUTS];
    PyArray_Descr *types[MOST_INPUTS + MOST_OUTPUTS];
    npy_uint32 flags[MOST_INPUTS + MOST_OUTPUTS];
    for (int i = 0; i < count; i++) {
        PyObject *operand = PyTuple_GetItem(operands, i);
        if (!operand || !(PyArray_Check(operand) || (i >= inputs && operand == Py_None)))
            return (NpyIter *)PyErr_Format(PyExc_TypeError, "operand %d is not an array", i);
        arrays[i] = operand == Py_None ? NULL : (PyArrayObject *)operand;
        flags[i] = NPY_ITER_ALIGNED | NPY_ITER_NBO | NPY_ITER_OVERLAP_ASSUME_ELEMENTWISE |
                   (i < inputs ? NPY_ITER_READONLY : NPY_ITER_WRITEONLY | NPY_ITER_ALLOCATE);
    }
    for (int i = 0; i < count; i++)
        types[i] = PyArray_DescrFromType(binding->types[i]);
    NpyIter *iterator = NpyIter_MultiNew(
        count, arrays,
        NPY_ITER_RANGED | NPY_ITER_EXTERNAL_LOOP | NPY_ITER_BUFFERED | NPY_ITER_GROWINNER |
            NPY_ITER_DELAY_BUFALLOC | NPY_ITER_COPY_IF_OVERLAP,
        NPY_KEEPORDER, NPY_SAME_KIND_CASTING, flags, types);
    for (int i = 0; i < count; i++)
        Py_DECREF(types[i]);
    return iterator;
}

/* As ufunc(*inputs, out=outputs), with `operands` holding both. Returns the outputs as a list. */
static PyObject *run_in_threads(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyUFuncObject *ufunc;
    PyObject *operands, *results = NULL;
    int threads, made = 0;
    if (!PyArg_ParseTuple(arguments, "O!O!i", &PyUFunc_Type, &ufunc, &PyTuple_Type, &operands,
                          &threads))
        return NULL;
    if (ufunc->ntypes != 1 || ufunc->functions[0] != run_kernel || threads < 1)
        return PyErr_Format(PyExc_ValueError, "needs one of this core's ufuncs, and a thread");
    NpyIter **iterators = PyMem_Calloc((size_t)threads, sizeof *iterators);
    if (!iterators)
        return PyErr_NoMemory();
    while (made < threads && (iterators[made] = made ? NpyIter_Copy(iterators[0])
                                                     : new_iterator(ufunc->ptr, operands)))
        made++;

    if (made == threads) {
        struct shared_call call = {
            ufunc->ptr, iterators, 0, NpyIter_GetIterSize(iterators[0]), threads, NULL};
        Py_BEGIN_ALLOW_THREADS
        share_work(run_ranges, &call, threads);
        Py_END_ALLOW_THREADS
        results = call.error ? PyErr_Format(PyExc_MemoryError, "%s", call.error)
                             : PyList_New(ufunc->nout);
    }
    for (int i = 0, j = ufunc->nin; results && i < ufunc->nout; i++, j++) {
        PyObject *given = PyTuple_GET_ITEM(operands, j);
        PyObject *allocated = (PyObject *)NpyIter_GetOperandArray(iterators[0])[j];
        PyList_SET_ITEM(results, i, Py_NewRef(given == Py_None ? allocated : given));
    }
    while (made--)
        if (NpyIter_Deallocate(iterators[made]) != NPY_SUCCEED)
            Py_CLEAR(results);
    PyMem_Free(iterators);
    return results;
}

/* is_outside(value, low, high): whether a finite value lies beyond the limits. None unless it is a
 * Python number, or a short and contiguous array of doubles. */
static PyObject *is_outside(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                            Py_ssize_t count)
{
    enum { LONGEST = 4096 };
    if (count != 3)
        return PyErr_Format(PyExc_TypeError, "is_outside takes a value and two limits");
    PyArrayObject *array = (PyArrayObject *)arguments[0];
    const double low = PyFloat_AsDouble(arguments[1]), high = PyFloat_AsDouble(arguments[2]);
    double number;
    const double *values = &number;
    npy_intp size = 1;
    if (PyFloat_Check(arguments[0]) || PyLong_CheckExact(arguments[0]))
        number = PyFloat_AsDouble(arguments[0]);
    else if (PyArray_CheckExact(arguments[0]) && PyArray_TYPE(array) == NPY_DOUBLE &&
             PyArray_ISCARRAY_RO(array) && (size = PyArray_SIZE(array)) <= LONGEST)
        values = PyArray_DATA(array);
    else
        values = NULL;
    if (PyErr_Occurred())
        return NULL;
    if (!values)
        Py_RETURN_NONE;
    int outside = 0;
    for (npy_intp i = 0; i < size; i++)
        outside |= (isless(values[i], low) || isgreater(values[i], high)) && isfinite(values[i]);
    return PyBool_FromLong(outside);
}

/* set_atlas(field, corners, floors, levels, barrier, barrier_box). The arrays are kept for good. */
static PyObject *keep_atlas(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    enum { TABLES = 5, CELLS = ATLAS_COLUMNS * ATLAS_ROWS };
    static const npy_intp sizes[TABLES] = {ATLAS_SIDES * CELLS * ATLAS_LEVELS * 4, CELLS,
                                           ATLAS_LEVELS, 2 * BARRIER_POINTS, 4};
    PyArrayObject *arrays[TABLES];
    const double *data[TABLES];
    int field, fits;
    if (!PyArg_ParseTuple(arguments, "iOOOOO", &field, &arrays[0], &arrays[1], &arrays[2],
                          &arrays[3], &arrays[4]))
        return NULL;
    fits = 0 <= field && field < ATLAS_FIELDS;
    for (int i = 0; fits && i < TABLES; i++) {
        fits = PyArray_Check((PyObject *)arrays[i]) && PyArray_TYPE(arrays[i]) == NPY_DOUBLE &&
               PyArray_ISCARRAY_RO(arrays[i]) && PyArray_SIZE(arrays[i]) == sizes[i];
        data[i] = fits ? PyArray_DATA(arrays[i]) : NULL;
    }
    if (!fits ||
        !set_atlas(field, (struct atlas_tables){data[0], data[1], data[2], data[3], data[4]}))
        return PyErr_Format(PyExc_OSError, "the salinity atlas has not the grid that it should");
    Py_INCREF(arguments);
    Py_RETURN_NONE;
}

#if HAS_SCANS
#include "scan_method.h"
#endif

/* threadpoolctl knows a library by a symbol that it exports. */
__attribute__((visibility("default"))) const char CORE_SYMBOL = 0;

static PyMethodDef methods[] = {
    {"run_in_threads", run_in_threads, METH_VARARGS, "run_in_threads(ufunc, operands, threads)"},
    {"is_outside", (PyCFunction)(void (*)(void))is_outside, METH_FASTCALL, NULL},
    {"set_atlas", keep_atlas, METH_VARARGS, "set_atlas(field, *tables)"},
#if HAS_SCANS
    {"scan", run_scan, METH_VARARGS, "scan(isa, threads, settings, *tables_and_operands)"},
#endif
    {"ufunc", new_ufunc, METH_VARARGS, "ufunc(kernel, instruction_set, float32_input_bits)"},
    {"point_function", new_point_function, METH_VARARGS, "point_function(kernel, instruction_set)"},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "_core", .m_size = -1, .m_methods = methods};

PyMODINIT_FUNC PyInit__core(void)
{
    import_array();
    import_umath();
    PyObject *module = PyModule_Create(&definition);
    if (!module)
        return NULL;
    /* Each instruction set implies those before it, so the format takes as many as can run. */
    const char *format = tables_for("avx512") ? "(sss)" : tables_for("avx2") ? "(ss)" : "(s)";
    PyObject *names = Py_BuildValue(format, "baseline", "avx2", "avx512");
    if (PyModule_AddObjectRef(module, "instruction_sets", names) < 0 ||
        PyModule_AddStringConstant(module, "fingerprint", "seaeos core " FINGERPRINT) < 0)
        Py_CLEAR(module);
    Py_XDECREF(names);
    return module;
}
