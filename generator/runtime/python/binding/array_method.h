/* The extension module's way in for any arrays: NumPy's iterator, shared among threads. Only core.c
 * includes this. */

static struct binding binding_for(const struct callee *callee, int *is_suspect)
{
    return (struct binding){.kernel = callee->kernel, .screen = &callee->screen,
                            .is_suspect = is_suspect};
}

/* Each thread has its own copy of the iterator, and claims ranges of points from it. */
struct shared_call {
    struct binding binding;
    line_run *run_line;
    NpyIter **iterators;
    npy_intp claimed, total;
    int threads;
    char *error;
    struct watch *watch;
    int operands;
};

/* Runs the iterator's present line, in pieces. Returns 0 if the call must stop. */
static int run_in_pieces(const struct shared_call *call, NpyIter *iterator, int slot,
                         npy_intp *unwatched)
{
    enum { PIECE = 1 << 17 };
    const intptr_t *steps = (const intptr_t *)NpyIter_GetInnerStrideArray(iterator);
    const npy_intp length = *NpyIter_GetInnerLoopSizePtr(iterator);
    char *data[MOST_OPERANDS], **first = NpyIter_GetDataPtrArray(iterator);
    for (npy_intp done = 0; done < length; done += PIECE) {
        const npy_intp count = length - done < PIECE ? length - done : PIECE;
        for (int i = 0; i < call->operands; i++)
            data[i] = first[i] + done * steps[i];
        call->run_line(&call->binding, data, steps, count);
        if ((*unwatched += count) >= PIECE) {
            *unwatched = 0;
            if (must_stop(call->watch, slot))
                return 0;
        }
    }
    return 1;
}

static void run_ranges(void *context, int slot)
{
    enum { SHORTEST_RANGE = 4096 };
    struct shared_call *call = context;
    NpyIter *iterator = call->iterators[slot];
    char *error = NULL;
    npy_intp unwatched = 0;
    while (!error) {
        /* Long ranges first keep the threads on different pages; short ones last even them out. */
        const npy_intp left = call->total - __atomic_load_n(&call->claimed, __ATOMIC_RELAXED);
        const npy_intp share = left > 0 ? left / (2 * call->threads - 1) / SHORTEST_RANGE : 0;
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
            if (!run_in_pieces(call, iterator, slot, &unwatched))
                return;
        while (next(iterator));
    }
    __atomic_store_n(&call->error, error ? error : "the iterator failed", __ATOMIC_RELAXED);
}

/* The operands are as in `struct binding`, whose `singles` this fills in. An output that is NULL is
 * allocated: of floats if `to_single`. */
static NpyIter *new_iterator(struct binding *binding, PyArrayObject **arrays, int count,
                             int to_single)
{
    const struct kernel *kernel = binding->kernel;
    const int mask = kernel->inputs + kernel->outputs;
    PyArray_Descr *types[MOST_OPERANDS];
    npy_uint32 flags[MOST_OPERANDS];
    for (int i = 0; i < count; i++) {
        const int is_single = arrays[i] ? PyArray_TYPE(arrays[i]) == NPY_FLOAT : to_single;
        const int is_bool = i >= mask || (i >= kernel->inputs && kernel->is_condition);
        binding->singles |= (uint64_t)is_single << i;
        types[i] = PyArray_DescrFromType(is_bool ? NPY_BOOL : is_single ? NPY_FLOAT : NPY_DOUBLE);
        flags[i] = NPY_ITER_ALIGNED | NPY_ITER_NBO | NPY_ITER_OVERLAP_ASSUME_ELEMENTWISE |
                   (i < kernel->inputs || (i >= mask && i < mask + binding->masks)
                        ? NPY_ITER_READONLY
                        : NPY_ITER_WRITEONLY | NPY_ITER_ALLOCATE | NPY_ITER_NO_SUBTYPE);
    }
    NpyIter *iterator = NpyIter_MultiNew(
        count, arrays,
        NPY_ITER_RANGED | NPY_ITER_EXTERNAL_LOOP | NPY_ITER_BUFFERED | NPY_ITER_GROWINNER |
            NPY_ITER_DELAY_BUFALLOC | NPY_ITER_COPY_IF_OVERLAP | NPY_ITER_ZEROSIZE_OK,
        NPY_KEEPORDER, NPY_SAME_KIND_CASTING, flags, types);
    for (int i = 0; i < count; i++)
        Py_DECREF((PyObject *)types[i]);
    return iterator;
}

/* Runs the iterator and frees it. Each of `arrays` that was NULL becomes a new reference to what was
 * allocated for it. Returns 0 on failure. */
static int run_iterator(const struct callee *callee, struct binding binding, NpyIter *iterator,
                        int threads, int takes_signals, PyArrayObject **arrays)
{
    NpyIter **iterators = PyMem_Calloc((size_t)threads, sizeof *iterators);
    int made = 1, succeeded = 0;
    if (!iterators) {
        NpyIter_Deallocate(iterator);
        return PyErr_NoMemory() != NULL;
    }
    iterators[0] = iterator;
    while (made < threads && (iterators[made] = NpyIter_Copy(iterator)))
        made++;
    if (made == threads) {
        struct absence absence = {0};
        struct shared_call call = {.binding = binding, .run_line = callee->run_line,
                                   .iterators = iterators, .total = NpyIter_GetIterSize(iterator),
                                   .threads = threads, .watch = &absence.watch,
                                   .operands = NpyIter_GetNOp(iterator)};
        if (call.total > LONGEST_WITH_GIL)
            leave_python(&absence, takes_signals);
        share_work(run_ranges, &call, threads);
        succeeded = return_to_python(&absence) &&
                    (!call.error || PyErr_Format(PyExc_MemoryError, "%s", call.error));
    }
    for (int i = 0; i < NpyIter_GetNOp(iterator); i++)
        if (!arrays[i])
            Py_INCREF((PyObject *)(arrays[i] = NpyIter_GetOperandArray(iterator)[i]));
    while (made--)
        succeeded &= NpyIter_Deallocate(iterators[made]) == NPY_SUCCEED;
    PyMem_Free(iterators);
    return succeeded;
}

/* run(callee, operands, masks, to_single, threads, takes_signals). Returns the operands, with an
 * array for each None; and whether a value failed the screen. */
static PyObject *run_on_arrays(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule, *operands;
    PyArrayObject *arrays[MOST_OPERANDS];
    const struct callee *callee;
    int masks, to_single, threads, takes_signals, is_suspect = 0;
    if (!PyArg_ParseTuple(arguments, "OO!ipip", &capsule, &PyTuple_Type, &operands, &masks,
                          &to_single, &threads, &takes_signals) ||
        !(callee = PyCapsule_GetPointer(capsule, CALLEE)))
        return NULL;
    const struct kernel *kernel = callee->kernel;
    const Py_ssize_t count = PyTuple_Size(operands), plain = kernel->inputs + kernel->outputs;
    struct binding binding = binding_for(callee, &is_suspect);
    binding.masks = masks;
    binding.applies_masks = masks && !kernel->is_condition && count == plain + masks + kernel->outputs;
    if (threads < 1 || masks < 0 || masks > kernel->inputs ||
        !(binding.applies_masks || count == plain + masks))
        return PyErr_Format(PyExc_ValueError, "these operands do not fit %s", kernel->name);
    for (int i = 0; i < count; i++) {
        PyObject *operand = PyTuple_GetItem(operands, i);
        const int is_input = i < kernel->inputs || (i >= plain && i < plain + masks);
        if (!PyArray_Check(operand) && (operand != Py_None || is_input))
            return PyErr_Format(PyExc_TypeError, "operand %d is not an array", i);
        arrays[i] = operand == Py_None ? NULL : (PyArrayObject *)operand;
    }
    NpyIter *iterator = new_iterator(&binding, arrays, (int)count, to_single);
    if (!iterator)
        return NULL;
    const int succeeded = run_iterator(callee, binding, iterator, threads, takes_signals, arrays);
    PyObject *filled = succeeded ? PyList_New(count) : NULL;
    for (int i = 0; i < count; i++) {
        if (filled)
            PyList_SetItem(filled, i, Py_NewRef((PyObject *)arrays[i]));
        if (PyTuple_GetItem(operands, i) == Py_None)
            Py_XDECREF((PyObject *)arrays[i]);
    }
    return filled ? Py_BuildValue("Ni", filled, is_suspect) : NULL;
}
