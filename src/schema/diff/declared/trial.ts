// Tries statements out, to learn what PostgreSQL makes of them.
import { BuildError, QueryError } from '../../../common/errors.js'
import type { Runner } from '../../../driver/runner.js'
import { unsafe } from '../../../dsl/raw.js'

export async function runAll(tx: Runner, statements: readonly string[]): Promise<void> {
  for (const statement of statements) await tx.exec(unsafe(statement), { prepare: false })
}

/** Runs `work` and undoes all that it did, which also lets go of its locks. */
export async function tryOut<T>(db: Runner, work: (tx: Runner) => Promise<T>): Promise<T> {
  class Undo extends Error {
    constructor(readonly result: T) {
      super('The trial is over.')
    }
  }
  try {
    return await db.transaction(async tx => {
      throw new Undo(await work(tx))
    })
  } catch (error) {
    if (error instanceof Undo) return error.result
    throw error
  }
}

const UNKNOWN = ['undefined_object', 'undefined_function', 'undefined_table', 'invalid_schema_name']

/** Runs the statements for a part of the models, and names it if PostgreSQL refuses them. */
export async function build(
  tx: Runner,
  subject: string,
  statements: readonly string[],
): Promise<void> {
  try {
    await runAll(tx, statements)
  } catch (error) {
    if (!(error instanceof QueryError)) throw error
    const cure = UNKNOWN.includes(error.kind)
      ? 'If an extension has it, declare that with t.extension(). If not, create it in a migration of your own first.'
      : 'Mend the model.'
    throw new BuildError(`PostgreSQL refuses ${subject}: ${error.message}\n${cure}`, {
      cause: error,
    })
  }
}
