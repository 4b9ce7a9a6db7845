import type { RawNode } from '../../ast/expression.js'
import { literal } from '../../ast/nodes.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteQualified } from '../../common/quote.js'
import { type Expr, make } from '../../expr/expr.js'
import type { Pg } from '../../types/info.js'
import { int8 } from '../../types/pg.js'

/** How a sequence counts. What is left out is as PostgreSQL has it. */
export interface CountingOptions {
  readonly start?: number | bigint
  readonly increment?: number | bigint
  readonly min?: number | bigint
  readonly max?: number | bigint
  readonly cache?: number | bigint
  readonly cycle?: boolean
}

export const COUNTING_OPTIONS = ['start', 'increment', 'min', 'max', 'cache', 'cycle'] as const

/** The options of `defineSequence`. */
export interface SequenceOptions extends CountingOptions {
  readonly schema?: string
  /** By default `int8`. */
  readonly as?: 'int2' | 'int4' | 'int8'
  readonly comment?: string
}

/** Raw, as a call with an effect must not go to a replica. DDL finds the sequence through it. */
interface NextValueNode extends RawNode {
  readonly sequence: Sequence
}

/** A sequence that is not just one column's, as `defineSequence` gives. */
export class Sequence {
  /** @internal */ readonly name: string
  /** @internal */ readonly options: SequenceOptions

  /** @internal */
  constructor(name: string, options: SequenceOptions) {
    this.name = name
    this.options = options
  }

  /**
   * `nextval`: its next number, for a default or in a statement.
   * @example column(pg.int8).default(defineSequence('ticket_number').next())
   */
  next(): Expr<Pg['int8']> {
    const nodes = [literal(quoteQualified(this.options.schema, this.name))]
    const node: NextValueNode = { kind: 'raw', pieces: ['nextval(', ')'], nodes, sequence: this }
    return make(node, int8, false)
  }
}

/**
 * Declares a sequence that several columns can share.
 * @example const ticketNumber = defineSequence('ticket_number', { start: 1000 })
 */
export function defineSequence(name: string, options: SequenceOptions = {}): Sequence {
  checkOptions(options, ['schema', 'as', 'comment', ...COUNTING_OPTIONS], 'defineSequence')
  quoteQualified(options.schema, name)
  return new Sequence(name, options)
}
