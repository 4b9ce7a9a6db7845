import type { Database } from 'tusq'
import type { Capability, Context } from '../grammar/context.js'

export interface Databases {
  readonly server: Database
  readonly pglite: Database
}

/** A rule that holds whatever the query, so that no case needs an expected value. */
export interface Oracle<Subject> {
  readonly name: string
  /** Its share of the cases. */
  readonly weight: number
  readonly needs?: Capability
  /** Writes a case: the code of each field of the subject. */
  write(context: Context): Record<keyof Subject, string>
  /** Throws if the rule is broken. */
  check(subject: Subject, databases: Databases): Promise<void>
}

export interface AnyOracle extends Omit<Oracle<unknown>, 'write'> {
  write(context: Context): Record<string, string>
}
