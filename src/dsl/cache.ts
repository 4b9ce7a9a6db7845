import type { ComputeRaw } from 'ts-toolbelt/out/Any/Compute.js'
import type { Node, ParameterNode, PlaceholderNode, ValueNode } from '../ast/expression.js'
import { BuildError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'
import { oneOf } from '../common/option-checks.js'
import { type Expr, makeDeclared } from '../expr/expr.js'
import type { Typed } from '../expr/typed.js'
import { valueAt } from '../model/rows.js'
import type { Compiled, Rendered, Statement } from '../render/compiled.js'
import { asValue, compilePlan, type Plan, toRendered } from '../render/executable.js'
import { Execution } from '../render/execution.js'
import { isComposite, mayBeDerived } from '../types/custom.js'
import { encodeValue, nullComparisonError } from '../types/encode.js'
import { type AnyType, checkType, OptionalType, type SqlType } from '../types/sql-type.js'
import { refuseToRun } from './misuse.js'
import { planOf } from './plan.js'

/** How many combinations of optional parameters one cached statement keeps. */
const MAX_VARIANTS = 1024

type Declarations = Readonly<Record<string, AnyType | OptionalType>>

/** A parameter inside `sql.cache`. One that may be null cannot be compared with `eq`. */
type ParameterOf<Type> =
  Type extends SqlType<infer T, infer N>
    ? Expr<T, N> &
        (null extends N
          ? { readonly '~may be null, so use isNull or isNotDistinctFrom': true }
          : unknown)
    : never

type ArgumentOf<Type> = Type extends AnyType ? Type['~type']['input'] | Type['~null'] : never

type Parameters<D> = {
  readonly [K in keyof D]: D[K] extends OptionalType
    ? ParameterOf<D[K]['type']> | undefined
    : ParameterOf<D[K]>
}

type Arguments<D> = ComputeRaw<
  { -readonly [K in keyof D as D[K] extends OptionalType ? never : K]: ArgumentOf<D[K]> } & {
    -readonly [K in keyof D as D[K] extends OptionalType ? K : never]?: D[K] extends OptionalType
      ? ArgumentOf<D[K]['type']> | undefined
      : never
  }
>

/** A cached statement with its arguments, ready to run. */
export interface BoundStatement<out Result> extends Statement {
  readonly '~result': Result
}

/** A statement that was built and rendered once. Calling it only encodes the arguments. */
export interface CachedStatement<in out Args, out Result> {
  (...args: Partial<Args> extends Args ? [args?: Args] : [args: Args]): BoundStatement<Result>
  /** Its SQL with every optional parameter present. `params` shows each one's name, as `:city`. */
  render(): Rendered
}

interface Template {
  /** Its `values` hold a `Slot` wherever an argument goes. */
  readonly compiled: Compiled
  /** Set if the callbacks of columns make parts of it, so that each execution renders it again. */
  readonly plan: Plan | undefined
}

type Argument = Pick<ValueNode, 'text' | 'value'>

class Slot {
  readonly subject: string

  constructor(readonly node: PlaceholderNode) {
    this.subject = `the parameter ${node.name}`
  }
}

function argumentFor({ node, subject }: Slot, args: Record<string, unknown>): Argument {
  const { name, type, refusesNull, checks } = node
  const value = valueAt(args, name)
  if (value === null && refusesNull) throw nullComparisonError(subject)
  const text = encodeValue(type, value, subject)
  for (const check of checks) check({ type, value, text })
  return { text, value }
}

function bind(template: Compiled, args: Record<string, unknown>): Compiled {
  const params = template.params.slice()
  const values = template.values.slice()
  for (let index = 0; index < values.length; index++) {
    const slot = values[index]
    if (!(slot instanceof Slot)) continue
    const { text, value } = argumentFor(slot, args)
    params[index] = text
    values[index] = value
  }
  // Not a spread, which would double the time of a call.
  const { sql, reader, isReadOnly, isWrite, isScript, isReusable } = template
  const rest = template.rest?.map(next => bind(next, args))
  return { sql, params, values, reader, isReadOnly, isWrite, isScript, isReusable, rest }
}

/** Encodes the arguments now, and leaves the rendering to each execution. */
function bindLater(template: Compiled, plan: Plan, args: Record<string, unknown>): () => Compiled {
  const known = new Map<ParameterNode, Argument>()
  for (const { values } of [template, ...(template.rest ?? [])]) {
    for (const slot of values)
      if (slot instanceof Slot) known.set(slot.node, argumentFor(slot, args))
  }
  return () => compilePlan(plan, parameter => known.get(parameter) ?? asValue(parameter))
}

class Bound {
  readonly #isWrite: boolean
  readonly #compiled: Compiled | (() => Compiled)

  constructor({ compiled, plan }: Template, args: Record<string, unknown>) {
    this.#isWrite = compiled.isWrite
    this.#compiled = plan ? bindLater(compiled, plan, args) : bind(compiled, args)
  }

  render(): Rendered {
    return toRendered(this.compile())
  }

  compile(): Compiled {
    return typeof this.#compiled === 'function' ? this.#compiled() : this.#compiled
  }

  // biome-ignore lint/suspicious/noThenProperty: it is there to make `await` fail
  get then(): unknown {
    return this.#isWrite ? refuseToRun : undefined
  }
}

/** The templates of one cached statement, one for each set of optional parameters in use. */
class Templates {
  readonly #types = new Map<string, AnyType>()
  readonly #optional: string[] = []
  /** The parameters whose arguments may be composites. */
  readonly #custom: string[] = []
  readonly #variants = new Map<string, Template>()
  readonly #owner = Symbol()
  readonly #build: (parameters: never) => unknown

  constructor(declarations: Declarations, build: (parameters: never) => unknown) {
    if (!isRecord(declarations) || typeof build !== 'function') {
      throw new BuildError('sql.cache takes the types of its parameters, and a callback.')
    }
    for (const [name, declared] of Object.entries(declarations)) {
      const isOptional = declared instanceof OptionalType
      const type = checkType(isOptional ? declared.type : declared, `The parameter ${name}`)
      this.#types.set(name, type)
      if (isOptional) this.#optional.push(name)
      if (mayBeDerived(type)) this.#custom.push(name)
    }
    this.#build = build
  }

  forArguments(args: unknown): Bound {
    if (!isRecord(args)) {
      throw new BuildError(`A cached statement takes an object, but got ${describe(args)}.`)
    }
    // A misspelt optional parameter would otherwise drop its filter.
    for (const name in args) {
      if (!this.#types.has(name)) oneOf(name, [...this.#types.keys()], 'A parameter')
    }
    let variant = ''
    for (const name of this.#optional) variant += valueAt(args, name) === undefined ? '1' : '0'
    for (const name of this.#custom) variant += this.#isComposite(name, args) ? '1' : '0'
    return new Bound(this.#variants.get(variant) ?? this.#keep(variant, args), args)
  }

  #isComposite(name: string, args: Record<string, unknown>): boolean {
    const [type, value] = [this.#types.get(name), valueAt(args, name)]
    if (!type || value === undefined || value === null) return false
    try {
      return isComposite(type, type.encode(value))
    } catch {
      // Binding it says what is wrong, unless a column's map makes it right.
      return true
    }
  }

  #keep(variant: string, args: Record<string, unknown>): Template {
    const template = this.template(
      this.#optional.filter(name => valueAt(args, name) === undefined),
      this.#custom.filter(name => this.#isComposite(name, args)),
    )
    if (this.#variants.size >= MAX_VARIANTS) this.#variants.clear()
    this.#variants.set(variant, template)
    return template
  }

  template(
    absent: readonly string[],
    composites: readonly string[] = [],
    execution = new Execution(true),
  ): Template {
    const owner = this.#owner
    const parameters = {}
    const readButUnused = new Set<string>()
    for (const [name, type] of this.#types) {
      const parameter = absent.includes(name)
        ? undefined
        : placeholder(name, type, owner, composites.includes(name))
      const invitesBranching = parameter && (type.kind === 'bool' || type.isNullable)
      const get = (): unknown => {
        if (invitesBranching) readButUnused.add(name)
        return parameter
      }
      Object.defineProperty(parameters, name, { get, enumerable: true })
    }
    const plan = planOf(this.#build(parameters as never))
    const toSlot = (parameter: ParameterNode): Argument => {
      if (parameter.kind !== 'placeholder' || parameter.owner !== owner) return asValue(parameter)
      readButUnused.delete(parameter.name)
      return { text: null, value: new Slot(parameter) }
    }
    const compiled = compilePlan(plan, toSlot, execution)
    const [ignored] = readButUnused
    if (ignored === undefined) return { compiled, plan: execution.isUnique ? plan : undefined }
    throw new BuildError(
      `The parameter ${ignored} never reaches the SQL, so its value would be ignored. In ` +
        'JavaScript it is always true and never null: test it in SQL, or cache two statements.',
    )
  }
}

function placeholder(name: string, type: AnyType, owner: symbol, isComposite: boolean): Typed {
  const node: Node = {
    kind: 'placeholder',
    name,
    type,
    owner,
    needsCast: true,
    refusesNull: false,
    isComposite,
    checks: [],
  }
  return makeDeclared(node, type)
}

const CACHED_MARK = Symbol.for('tusq.cached')

export function isCached(value: unknown): boolean {
  return CACHED_MARK in Object(value)
}

/**
 * Builds and renders a statement once, with typed parameters where values would go.
 * @example
 * const byCity = sql.cache({ city: pg.text }, p => sql.select(User).where(u => u.city.eq(p.city)))
 * await db.all(byCity({ city: 'Oslo' }))
 */
export function cache<
  D extends Declarations,
  Built extends Statement & { readonly '~result': unknown },
>(
  declarations: D,
  build: (parameters: Parameters<D>) => Built,
): CachedStatement<Arguments<D>, Built['~result']> {
  const templates = new Templates(declarations, build)

  function cached(args: unknown = {}): Bound {
    return templates.forArguments(args)
  }
  cached.render = (): Rendered => {
    const { sql, params } = toRendered(templates.template([], [], new Execution()).compiled)
    return {
      sql,
      params: params.map(value => (value instanceof Slot ? `:${value.node.name}` : value)),
    }
  }
  cached[CACHED_MARK] = true
  return cached as never
}
