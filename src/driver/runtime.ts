// What only some runtimes have. It is looked up, not imported, so that browsers can load this.
export const builtin: typeof process.getBuiltinModule | undefined =
  globalThis.process?.getBuiltinModule?.bind(globalThis.process)

interface AsyncContext<Store> {
  getStore(): Store | undefined
  run<Result>(store: Store, callback: () => Result): Result
}

interface TracingChannel {
  readonly hasSubscribers?: boolean
  tracePromise(work: () => Promise<unknown>, context: object): Promise<unknown>
}

export function createAsyncContext<Store>(): AsyncContext<Store> | undefined {
  const hooks = builtin?.('node:async_hooks')
  return hooks && new hooks.AsyncLocalStorage<Store>()
}

export function createTracingChannel(name: string): TracingChannel | undefined {
  return builtin?.('node:diagnostics_channel')?.tracingChannel?.(name)
}
