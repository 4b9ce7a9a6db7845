// What the checks of an installed package need around them. They run outside vitest.
import { execFile } from 'node:child_process'
import path from 'node:path'
import { promisify } from 'node:util'
import { Server } from '../support/server.js'

export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd })).stdout
  } catch (error) {
    throw new Error(`${error}\n${(error as { stdout: string }).stdout}`)
  }
}

export function compileWith(
  compiler: string,
  project: string,
  ...flags: string[]
): Promise<string> {
  return run(project, process.execPath, path.resolve('node_modules', compiler, 'bin/tsc'), ...flags)
}

/** Gives the URL of an empty database, on a server that lives only as long as `use` runs. */
export async function withEmptyDatabase(use: (url: string) => Promise<unknown>): Promise<void> {
  const server = await (await Server.create()).start()
  try {
    await use(server.url)
  } finally {
    await server.remove()
  }
}
