import type { Node } from '../ast/expression.js'
import { BuildError } from '../common/errors.js'
import { CURE } from '../common/js-values.js'
import { mayBeDerived } from '../types/custom.js'
import type { Common, TypeInfo } from '../types/info.js'
import { type AnyType, drifting } from '../types/sql-type.js'
import { type Alternative, alternative, choose } from './alternatives.js'
import { type Conditions, toRequiredFilter } from './conditions.js'
import { type Expr, makeDeclared } from './expr.js'
import {
  asNumber,
  commonType,
  exactOperand,
  isNullable,
  type KindsOf,
  type Mixable,
} from './operand.js'
import type { NullOf } from './typed.js'

type NullIn<Result> = NullOf<Result> | (Result & null)

/** Branches are linked backwards, so that adding one takes constant time. */
interface Branch {
  readonly previous: Branch | undefined
  readonly when: Node
  readonly result: Alternative
  readonly anyIsNullable: boolean
}

function resultOf(result: unknown, declared: AnyType): Alternative {
  const type = result === null ? declared.nullable() : declared
  return alternative(result, exactOperand(asNumber(result, type), type, 'a CASE'), type)
}

/** A `CASE` of the type `T` that is being built. `sql.case` starts one. */
export class CaseBuilder<in out T extends TypeInfo, out N extends null> {
  readonly #type: AnyType
  readonly #last: Branch | undefined

  /** @internal */
  constructor(type: AnyType, last?: Branch) {
    this.#type = type
    this.#last = last
  }

  /**
   * Adds a branch. The first whose condition holds gives the result. A wider number widens the type.
   * @example sql.case(pg.text).when(u.age.lt(18), 'minor').else('adult')
   */
  when<const Result extends Mixable<T> | null>(
    condition: Conditions,
    result: Result,
  ): CaseBuilder<Common<T, KindsOf<T, Result>>, N | NullIn<Result>> {
    const type = commonType(this.#type, result)
    return new CaseBuilder(type, {
      previous: this.#last,
      when: toRequiredFilter(condition, 'when'),
      result: resultOf(result, type),
      anyIsNullable: this.#mayBeNull(result),
    })
  }

  /**
   * Ends the `CASE` with the result for when no branch holds.
   * @example sql.case(pg.int4).when(u.isActive, 1).else(0)
   */
  else<const Result extends Mixable<T> | null>(
    result: Result,
  ): Expr<Common<T, KindsOf<T, Result>>, N | NullIn<Result>> {
    const type = commonType(this.#type, result)
    return this.#finish(type, resultOf(result, type), this.#mayBeNull(result))
  }

  /**
   * Ends the `CASE`, which is null when no branch holds.
   * @example sql.case(pg.text).when(u.isActive, u.email).end()
   */
  end(): Expr<T, null> {
    return this.#finish(this.#type, undefined, true)
  }

  /** @internal */
  get [CURE](): string {
    return 'Finish a CASE with else() or end().'
  }

  #mayBeNull(result: unknown): boolean {
    return (
      this.#type.isNullable ||
      result === null ||
      isNullable(result) ||
      Boolean(this.#last?.anyIsNullable)
    )
  }

  #finish<Result>(
    declared: AnyType,
    otherwise: Alternative | undefined,
    mayBeNull: boolean,
  ): Result {
    if (!this.#last) throw new BuildError('A CASE needs a branch: call when first.')
    const all: Branch[] = []
    for (let branch: Branch | undefined = this.#last; branch; branch = branch.previous) {
      all.push(branch)
    }
    const results = all.reverse().map(branch => branch.result)
    const { nodes, type } = choose(declared, results.concat(otherwise ?? []), 'a CASE')
    const branches = all.map(({ when, result }, at) => ({ when, result: nodes[at] ?? result.node }))
    // Without an ELSE, the server takes a domain for its base type.
    const given =
      otherwise || type.family === 'array' || !mayBeDerived(type) ? type : drifting(type)
    return makeDeclared({ kind: 'case', branches, otherwise: nodes[all.length] }, given, mayBeNull)
  }
}
