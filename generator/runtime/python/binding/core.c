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
#include <stdlib.h>
#include <string.h>

#include "atlas/cells.h"
#include "pointwise/instruction_sets.h"
#include "pointwise/pool.h"

/* Releasing the GIL costs more than so few points do. */
enum { LONGEST_WITH_GIL = 500 };

/* A kernel on one instruction set. Python holds it in a capsule. */
struct callee {
    const struct kernel *kernel;
    line_run *run_line;
    npy_intp longest; /* a direct call takes at most this many points */
    struct screen screen;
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

/* A stretch of work without the GIL, which a signal such as Ctrl-C may end. */
struct absence {
    struct watch watch;
    PyThreadState *state;
};

static int handler_has_raised(struct watch *watch)
{
    struct absence *absence = (struct absence *)watch;
    PyEval_RestoreThread(absence->state);
    const int has_raised = PyErr_CheckSignals() < 0;
    absence->state = PyEval_SaveThread();
    return has_raised;
}

/* Only the main thread `takes_signals`. Another must not ask for the GIL while the pool works for
 * it, since Python may end that thread there as the program exits. */
static void leave_python(struct absence *absence, int takes_signals)
{
    absence->watch.wants_to_stop = takes_signals ? handler_has_raised : NULL;
    absence->state = PyEval_SaveThread();
}

/* Returns 0 if the work was stopped. The exception is then set. */
static int return_to_python(struct absence *absence)
{
    if (absence->state)
        PyEval_RestoreThread(absence->state);
    return !absence->watch.is_stopped;
}

static void free_capsule(PyObject *capsule)
{
    PyMem_Free(PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)));
}

/* A capsule that holds a copy of the value. */
static PyObject *encapsulated(const void *value, size_t size, const char *name)
{
    void *copy = PyMem_Malloc(size);
    if (!copy)
        return PyErr_NoMemory();
    PyObject *capsule = PyCapsule_New(memcpy(copy, value, size), name, free_capsule);
    if (!capsule)
        PyMem_Free(copy);
    return capsule;
}

/* Reads a tuple of `count` pairs. Returns 0 on failure, with the exception set. */
static int read_ranges(PyObject *pairs, int count, struct range *ranges)
{
    if (PyTuple_Size(pairs) != count)
        return PyErr_Format(PyExc_ValueError, "there must be %d ranges", count) != NULL;
    for (int i = 0; i < count; i++)
        if (!PyArg_ParseTuple(PyTuple_GetItem(pairs, i), "dd", &ranges[i].low, &ranges[i].high))
            return 0;
    return 1;
}

#include "array_method.h"
#include "direct_method.h"
#if HAS_SCANS
#include "scan_method.h"
#endif

/* bind(kernel, instruction_set, longest, ranges, distinct), whose last two are a screen's.
 * Returns the callee and its direct call. */
static PyObject *bind_kernel(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    static PyMethodDef method = {"direct", call_directly, METH_O, NULL};
    const char *name, *isa;
    PyObject *ranges;
    Py_ssize_t longest;
    struct callee made = {0};
    if (!PyArg_ParseTuple(arguments, "ssnO!i", &name, &isa, &longest, &PyTuple_Type, &ranges,
                          &made.screen.distinct) ||
        !(made.kernel = kernel_named(name, isa)) ||
        !read_ranges(ranges, made.kernel->inputs, made.screen.ranges))
        return NULL;
    if (made.screen.distinct + 1 >= made.kernel->inputs)
        return PyErr_Format(PyExc_ValueError, "%s has no such pair of inputs", name);
    made.run_line = find_instruction_set(isa)->run_line[made.kernel->is_single];
    made.longest = longest;
    PyObject *capsule = encapsulated(&made, sizeof made, CALLEE);
    return capsule ? Py_BuildValue("NN", capsule, PyCFunction_NewEx(&method, capsule, NULL)) : NULL;
}

struct atlas seaeos_atlas;

/* set_atlas(part, array). The parts are numbered: each field, the depths, and the reference cast.
 * The caller holds a lock. The array is kept for good. */
static PyObject *keep_atlas(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    enum { DEPTHS = ATLAS_FIELDS, CAST };
    PyArrayObject *array;
    int part;
    if (!PyArg_ParseTuple(arguments, "iO!", &part, &PyArray_Type, &array))
        return NULL;
    const npy_intp size = part == CAST ? 5 * CAST_ROWS : NODES * (part == DEPTHS ? 1 : ATLAS_LEVELS);
    if (part < 0 || part > CAST || !PyArray_ISCARRAY_RO(array) || PyArray_SIZE(array) != size ||
        PyArray_TYPE(array) != (part == DEPTHS ? NPY_UBYTE : NPY_DOUBLE))
        return PyErr_Format(PyExc_ValueError, "it has the wrong shape or type");
    if (part == DEPTHS)
        seaeos_atlas.depths = PyArray_DATA(array);
    else
        *(part == CAST ? &seaeos_atlas.reference_cast : &seaeos_atlas.fields[part]) =
            PyArray_DATA(array);
    Py_INCREF((PyObject *)array);
    /* Without the memory for a table, the look-up reads the nodes. */
    char *memory = part < DEPTHS && seaeos_atlas.depths
                       ? malloc(sizeof(struct atlas_table) + CACHE_LINE)
                       : NULL;
    if (memory) {
        struct atlas_table *table = (void *)(memory + -(uintptr_t)memory % CACHE_LINE);
        fill_table(part, table);
        seaeos_atlas.tables[part] = table;
    }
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
    {"bind", bind_kernel, METH_VARARGS, "bind(kernel, instruction_set, longest, ranges, distinct)"},
    {"extremes", find_extremes, METH_O, "extremes(array)"},
    {"run", run_on_arrays, METH_VARARGS, "run(callee, operands, masks, to_single, threads, ...)"},
    {"set_atlas", keep_atlas, METH_VARARGS, "set_atlas(part, array)"},
#if HAS_SCANS
    {"bind_scan", bind_column_function, METH_VARARGS, "bind_scan(function, instruction_set, ranges)"},
    {"scan", run_scan, METH_VARARGS, "scan(bound, options, arrays, axis, threads, takes_signals)"},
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
