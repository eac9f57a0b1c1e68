/* The extension module. It keeps to Python's stable ABI. */
#define PY_SSIZE_T_CLEAN
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <Python.h>

/* In the headers of Python 3.12 and later these take no reference, but Python 3.11 needs one. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED

#include <math.h>
#include <numpy/arrayobject.h>

#include "atlas/atlas.h"
#include "pointwise/instruction_sets.h"
#include "pointwise/pool.h"

/* Releasing the GIL costs more than so few points do. */
enum { LONGEST_WITH_GIL = 500 };

/* A kernel on one instruction set. Python holds it in a capsule. */
struct callee {
    const struct kernel *kernel;
    line_run *run_line;
    /* A direct call takes at most this many points, and only values within these limits. */
    npy_intp longest;
    double low[MOST_INPUTS], high[MOST_INPUTS];
};
static const char CALLEE[] = "seaeos callee";

static const struct kernel *kernel_named(const char *name, const char *isa)
{
    const struct instruction_set *set = find_instruction_set(isa);
    const struct kernel *kernel = set ? find_kernel(set, name) : NULL;
    if (!kernel)
        PyErr_Format(PyExc_LookupError, "no kernel %s for %s on this machine", name, isa);
    return kernel;
}

#include "array_method.h"
#include "direct_method.h"
#if HAS_SCANS
#include "scan_method.h"
#endif

static void free_callee(PyObject *capsule) { PyMem_Free(PyCapsule_GetPointer(capsule, CALLEE)); }

/* bind(kernel, instruction_set, longest, limits), where each limit is (position, low, high).
 * Returns the callee and its direct call. */
static PyObject *bind_kernel(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    static PyMethodDef method = {"direct", call_directly, METH_O, NULL};
    const char *name, *isa;
    PyObject *limits;
    Py_ssize_t longest;
    struct callee made = {0}, *callee;
    if (!PyArg_ParseTuple(arguments, "ssnO!", &name, &isa, &longest, &PyTuple_Type, &limits) ||
        !(made.kernel = kernel_named(name, isa)))
        return NULL;
    made.run_line = find_instruction_set(isa)->run_line[made.kernel->is_single];
    made.longest = longest;
    for (int i = 0; i < MOST_INPUTS; i++)
        made.low[i] = -(made.high[i] = HUGE_VAL);
    for (Py_ssize_t i = 0; i < PyTuple_Size(limits); i++) {
        double low, high;
        int position;
        if (!PyArg_ParseTuple(PyTuple_GetItem(limits, i), "idd", &position, &low, &high))
            return NULL;
        if (position < 0 || position >= made.kernel->inputs)
            return PyErr_Format(PyExc_ValueError, "%s has no input %d", name, position);
        made.low[position] = low;
        made.high[position] = high;
    }
    if (!(callee = PyMem_Malloc(sizeof *callee)))
        return PyErr_NoMemory();
    *callee = made;
    PyObject *capsule = PyCapsule_New(callee, CALLEE, free_callee);
    if (!capsule) {
        PyMem_Free(callee);
        return NULL;
    }
    return Py_BuildValue("NN", capsule, PyCFunction_NewEx(&method, capsule, NULL));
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
#ifdef Py_GIL_DISABLED
    static PyMutex lock;
    PyMutex_Lock(&lock);
#endif
    fits = fits &&
           set_atlas(field, (struct atlas_tables){data[0], data[1], data[2], data[3], data[4]});
#ifdef Py_GIL_DISABLED
    PyMutex_Unlock(&lock);
#endif
    if (!fits)
        return PyErr_Format(PyExc_OSError, "the salinity atlas has not the grid that it should");
    Py_INCREF(arguments);
    return Py_NewRef(Py_None);
}

/* threadpoolctl knows a library by a symbol that it exports. */
#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
const char CORE_SYMBOL = 0;

static PyMethodDef methods[] = {
    {"as_doubles", as_doubles, METH_O, "as_doubles(items)"},
    {"bind", bind_kernel, METH_VARARGS, "bind(kernel, instruction_set, longest, limits)"},
    {"run", run_on_arrays, METH_VARARGS, "run(callee, operands, to_single, threads)"},
    {"set_atlas", keep_atlas, METH_VARARGS, "set_atlas(field, *tables)"},
#if HAS_SCANS
    {"scan", run_scan, METH_VARARGS, "scan(isa, threads, settings, *tables_and_operands)"},
#endif
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "_core", .m_size = -1, .m_methods = methods};

PyMODINIT_FUNC PyInit__core(void)
{
    import_array();
    PyObject *module = PyModule_Create(&definition);
    if (!module)
        return NULL;
#ifdef Py_GIL_DISABLED
    PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    PyObject *names = PyTuple_New(usable_instruction_sets());
    for (int i = 0; names && i < usable_instruction_sets(); i++) {
        PyObject *name = PyUnicode_FromString(instruction_sets[i].name);
        if (!name || PyTuple_SetItem(names, i, name) < 0)
            Py_CLEAR(names);
    }
    if (PyModule_AddObjectRef(module, "instruction_sets", names) < 0 ||
        PyModule_AddStringConstant(module, "fingerprint", "seaeos core " FINGERPRINT) < 0)
        Py_CLEAR(module);
    Py_XDECREF(names);
    return module;
}
