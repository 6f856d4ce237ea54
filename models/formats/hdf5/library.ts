import h5wasm from 'h5wasm/node';

let starting: Promise<typeof h5wasm> | undefined;

/** Left to itself, the library prints its faults and carries on with bad values. */
export function hdf5Library(): Promise<typeof h5wasm> {
  starting ??= h5wasm.ready.then((module) => {
    module.activate_throwing_error_handler();
    return h5wasm;
  });
  return starting;
}

/** The innermost line of the library's stack of errors, which names the cause. */
export function hdf5Fault(cause: unknown): string {
  const text = String((cause as Error)?.message ?? cause);
  const steps = [...text.matchAll(/#\d+: .* in \w+\(\): (.*)/g)];
  return (steps.at(-1)?.[1] ?? text.split('\n')[0]).slice(0, 160);
}
