// Node's modules are looked up and not imported, so that `files` works in a worker or a browser.
import { MigrationError } from '../error.js'

interface Modules {
  readonly fs: typeof import('node:fs')
  readonly path: typeof import('node:path')
  readonly url: typeof import('node:url')
}

export function nodeModules(): Modules {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs')
  if (!fs) {
    throw new MigrationError(
      'There are no folders to read here. Pass the texts in the option files.',
    )
  }
  return {
    fs,
    path: process.getBuiltinModule('node:path'),
    url: process.getBuiltinModule('node:url'),
  }
}
