/* The block loop for kernels in single precision. It is compiled for each instruction set. */
#define SINGLE 1
#include "blocks_body.h"
