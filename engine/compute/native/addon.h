// The Node-API side of a kernel set. The generated file that includes this defines variant().
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

// Locals are aligned, or a spilled one would straddle two cache lines. Memory is read through the loose type.
#define VECTOR_TYPE(real, bits, lanes)                                                                \
  typedef real real##x##lanes __attribute__((vector_size(lanes * sizeof(real))));                     \
  typedef real real##x##lanes##_loose __attribute__((vector_size(lanes * sizeof(real)), aligned(4))); \
  typedef bits real##x##lanes##_bits __attribute__((vector_size(lanes * sizeof(real))));
VECTOR_TYPE(float, int32_t, 4)
VECTOR_TYPE(float, int32_t, 8)
VECTOR_TYPE(float, int32_t, 16)
VECTOR_TYPE(double, int64_t, 2)
VECTOR_TYPE(double, int64_t, 4)
VECTOR_TYPE(double, int64_t, 8)

#ifdef __clang__
#define SHUFFLE(bits, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(bits, a, b, ...) __builtin_shuffle(a, b, (bits){__VA_ARGS__})
#endif
#define SLIDE(vector, a, b, words)                                                            \
  ({                                                                                          \
    vector slid;                                                                              \
    __asm__("valignd %3, %1, %2, %0" : "=v"(slid) : "v"(a), "v"(b), "i"(words));              \
    slid;                                                                                     \
  })

#define KERNEL_PARAMETERS char *m, ptrdiff_t args, ptrdiff_t item, ptrdiff_t thread
typedef void (*kernel)(KERNEL_PARAMETERS);

// NULL where this build or this processor lacks the instruction set.
static const kernel *variant(const char *name, bool wide);

typedef struct {
  kernel run;
  char *memory;
} binding;

static const kernel *variant_named(napi_env env, napi_value name, bool wide) {
  char text[16] = "";
  napi_get_value_string_utf8(env, name, text, sizeof text, NULL);
  return variant(text, wide);
}

static char *memory_of(napi_env env, napi_value view) {
  void *data = NULL;
  napi_get_typedarray_info(env, view, NULL, NULL, &data, NULL, NULL);
  return data;
}

// (args, item, thread)
static napi_value call(napi_env env, napi_callback_info info) {
  napi_value values[3];
  size_t count = 3;
  void *data;
  int32_t numbers[3];
  napi_get_cb_info(env, info, &count, values, NULL, &data);
  for (int i = 0; i < 3; i++) napi_get_value_int32(env, values[i], &numbers[i]);
  const binding *bound = data;
  bound->run(bound->memory, numbers[0], numbers[1], numbers[2]);
  return NULL;
}

static void release(napi_env env, void *data, void *hint) { free(data); }

// (instruction set) -> boolean
static napi_value supports(napi_env env, napi_callback_info info) {
  napi_value name, result;
  size_t count = 1;
  napi_get_cb_info(env, info, &count, &name, NULL, NULL);
  napi_get_boolean(env, variant_named(env, name, false) != NULL, &result);
  return result;
}

// (instruction set, double precision, kernel index, view of the memory's start) -> function
static napi_value bind_kernel(napi_env env, napi_callback_info info) {
  napi_value values[4], function;
  size_t count = 4;
  bool wide;
  uint32_t index;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  napi_get_value_bool(env, values[1], &wide);
  napi_get_value_uint32(env, values[2], &index);
  const kernel *table = variant_named(env, values[0], wide);
  binding *bound = table ? malloc(sizeof *bound) : NULL;
  if (!bound) {
    napi_throw_error(env, NULL, "The native kernel could not be bound.");
    return NULL;
  }
  *bound = (binding){table[index], memory_of(env, values[3])};
  napi_create_function(env, NULL, 0, call, bound, &function);
  napi_add_finalizer(env, function, bound, release, NULL, NULL);
  // The function keeps the memory alive.
  napi_set_named_property(env, function, "memory", values[3]);
  return function;
}

// (view of the memory's start, bytes) -> the first offset that starts a cache line.
// Huge pages save most page faults and TLB misses; a small problem keeps its first megabytes in small ones.
static napi_value adopt(napi_env env, napi_callback_info info) {
  napi_value values[2], result;
  size_t count = 2;
  int64_t bytes;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  napi_get_value_int64(env, values[1], &bytes);
  uintptr_t start = (uintptr_t)memory_of(env, values[0]);
#ifdef MADV_HUGEPAGE
  const uintptr_t huge = 1 << 21, from = (start + 2 * huge) & -huge, to = (start + bytes) & -huge;
  if (to > from) madvise((void *)from, to - from, MADV_HUGEPAGE);
#endif
  napi_create_uint32(env, -start & 63, &result);
  return result;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "supports", .method = supports},
      {.utf8name = "bind", .method = bind_kernel},
      {.utf8name = "adopt", .method = adopt},
  };
  napi_define_properties(env, exports, 3, functions);
  return exports;
}
