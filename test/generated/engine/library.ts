// The build of tusq that is under test: this source, or the package in another folder.
import { readFileSync } from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Connect, serverDrivers, usualDriver } from '../../support/drivers.js'

export interface Library {
  readonly core: typeof import('tusq')
  /** The entry of the driver that reaches the server. */
  readonly postgres: { connect: Connect }
  readonly pglite: typeof import('tusq/pglite')
  readonly schema: typeof import('tusq/schema')
  /** The file from which the compiler reads the types of the entry `tusq`. */
  readonly typesFile: string
}

export async function loadLibrary(folder?: string): Promise<Library> {
  if (folder === undefined) {
    return {
      core: await import('tusq'),
      postgres: { connect: serverDrivers[usualDriver] },
      pglite: await import('tusq/pglite'),
      schema: await import('tusq/schema'),
      typesFile: path.resolve('src/index.ts'),
    }
  }
  const { exports } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'))
  const load = (entry: string) =>
    import(pathToFileURL(path.resolve(folder, exports[entry].default)).href)
  return {
    // To the queries of 0.1.0, a domain is its base type.
    core: { defineDomain: (_: string, base: unknown) => base, ...(await load('.')) },
    postgres: await load('./postgres'),
    pglite: await load('./pglite'),
    schema: await load('./schema'),
    typesFile: path.resolve(folder, exports['.'].types),
  }
}
