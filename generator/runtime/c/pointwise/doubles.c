/* The block loop for kernels in double precision. It is compiled for each instruction set. */
#define SINGLE 0
#include "blocks_body.h"
