import { run } from '../../src/cli/run.js'
import type { TestDatabase } from '../support/databases.js'

/** Runs the command in this process, by default on the test's database. */
export function commandOn(t: TestDatabase) {
  return async (args: string[], environment: Record<string, string> = { DATABASE_URL: t.url }) => {
    const output = { out: '', err: '' }
    const terminal = {
      log: (text: string) => (output.out += `${text}\n`),
      error: (text: string) => (output.err += `${text}\n`),
    }
    return { code: await run(args, { ...environment }, terminal), ...output }
  }
}
