// Carries out the renames that the user has named. They run before anything is compared, so that
// PostgreSQL itself brings every expression and view up to date.
import { BuildError } from '../../common/errors.js'
import { quoteLiteral, quoteName, quoteQualified } from '../../common/quote.js'
import { withPartitions } from '../ddl/relations.js'
import type { Blueprint } from '../ddl/shapes.js'
import type { Answers, Path } from './answers.js'
import type { Routines } from './dependents/routines.js'
import { addMoves, type Move } from './moves.js'
import { byKey, keyOf, pathTo, type SearchPath, sibling } from './names.js'
import type { Named, Schema } from './shapes.js'
import type { Stage, Steps } from './steps.js'

interface Nameable extends Named {
  readonly id: string | null
  readonly kind: 'TABLE' | 'TYPE' | 'SEQUENCE'
  readonly isEnum?: boolean
  /** Its columns or its labels. */
  readonly members: readonly string[]
}

interface Rename {
  readonly text: string
  readonly object: Nameable
  readonly to: Named
}

interface MemberRename {
  readonly text: string
  /** Under its new name. */
  readonly owner: Nameable
  readonly from: string
  readonly to: string
}

function existingIn({ tables, types, sequences }: Schema): Nameable[] {
  return [
    ...tables.map(table => {
      return { ...table, kind: 'TABLE' as const, members: table.columns.map(one => one.name) }
    }),
    ...types.map(type => {
      const isEnum = type.kind === 'enum'
      return { ...type, kind: 'TYPE' as const, isEnum, members: isEnum ? type.labels : [] }
    }),
    ...sequences.map(sequence => ({ ...sequence, kind: 'SEQUENCE' as const, members: [] })),
  ]
}

function declaredIn(blueprint: Blueprint, path: SearchPath): Nameable[] {
  const nameable = (
    kind: Nameable['kind'],
    name: Parameters<SearchPath['resolve']>[0],
    members: readonly string[] = [],
  ): Nameable => {
    return { ...path.resolve(name), id: null, kind, members }
  }
  return [
    ...blueprint.tables.flatMap(table => {
      const columns = table.columns.map(column => column.name)
      return withPartitions(table).map(relation => nameable('TABLE', relation, columns))
    }),
    ...blueprint.enums.map(type => nameable('TYPE', type, type.labels)),
    ...blueprint.domains.map(type => nameable('TYPE', type)),
    ...blueprint.sequences.map(sequence => nameable('SEQUENCE', sequence)),
  ]
}

function refuse(text: string, problem: string): never {
  throw new BuildError(`${text}: ${problem}`)
}

export class Renames {
  readonly #answers: Answers
  readonly #existing: ReadonlyMap<string, Nameable>
  readonly #declared: ReadonlyMap<string, Nameable>
  readonly #objects: Rename[] = []
  /** By the old name in its flag, what has its new name already. */
  readonly #done = new Map<string, Nameable>()
  readonly #members: MemberRename[] = []

  constructor(actual: Schema, blueprint: Blueprint, path: SearchPath, answers: Answers) {
    this.#answers = answers
    this.#existing = byKey(existingIn(actual))
    this.#declared = byKey(declaredIn(blueprint, path))
    const ofMembers = answers.renames.filter(
      ({ text, from, to }) => !this.#addObject(text, from, to),
    )
    for (const { text, from, to } of ofMembers) this.#addMember(text, from, to)
    this.#clearObjects()
    this.#clearMembers()
  }

  /** An enum's labels as they will be, by the name that it will have. */
  labelsOf(name: Named): readonly string[] | undefined {
    const type = this.#after(name)
    if (!type?.isEnum) return undefined
    const renames = this.#members.filter(({ owner }) => owner.id === type.id)
    return type.members.map(label => renames.find(({ from }) => from === label)?.to ?? label)
  }

  addSteps(
    steps: Steps,
    stage: Stage,
    kinds: readonly Nameable['kind'][],
    routines: Routines,
  ): void {
    const objects = this.#objects.filter(({ object }) => kinds.includes(object.kind))
    const moves = objects.flatMap(({ object, to }): Move[] => {
      if (object.name === to.name) return []
      const statement = (from: string, name: string): string =>
        `ALTER ${object.kind} ${sibling(object, from).sql} RENAME TO ${quoteName(name)}`
      const warnings = routines.warnings(object.name)
      return [{ scope: object.schema, from: object.name, to: to.name, statement, warnings }]
    })
    addMoves(steps, stage, moves)
    for (const { object, to } of objects.filter(one => one.object.schema !== one.to.schema)) {
      const name = quoteQualified(object.schema, to.name)
      const warnings = object.name === to.name ? routines.warnings(object.name) : []
      steps.add(stage, `ALTER ${object.kind} ${name} SET SCHEMA ${quoteName(to.schema)}`, {
        warnings,
      })
    }

    const members = this.#members.filter(({ owner }) => kinds.includes(owner.kind))
    addMoves(
      steps,
      stage,
      members.map(({ owner, from, to }) => {
        const isLabel = owner.kind === 'TYPE'
        const [word, quote] = isLabel ? ['VALUE', quoteLiteral] : ['COLUMN', quoteName]
        const statement = (a: string, b: string): string =>
          `ALTER ${owner.kind} ${owner.sql} RENAME ${word} ${quote(a)} TO ${quote(b)}`
        const warnings = isLabel
          ? routines.warnings(quoteLiteral(from))
          : routines.warnings(from, owner)
        return { scope: keyOf(owner), from, to, statement, warnings }
      }),
    )
  }

  #find(objects: ReadonlyMap<string, Nameable>, paths: readonly Path[]): Nameable | undefined {
    const found = paths.map(([schema = '', name = '', ...rest]) => {
      return rest.length === 0 ? objects.get(keyOf({ schema, name })) : undefined
    })
    return found.find(Boolean)
  }

  /** The existing object that will have a name. */
  #after(name: Named): Nameable | undefined {
    const rename = this.#objects.find(({ to }) => keyOf(to) === keyOf(name))
    if (rename) return { ...rename.object, schema: name.schema, name: name.name, sql: name.sql }
    const object = this.#existing.get(keyOf(name))
    return this.#objects.some(one => one.object === object) ? undefined : object
  }

  /** False if it is not a table, a type or a sequence that it names. */
  #addObject(text: string, from: Path, to: Path): boolean {
    const object = this.#find(this.#existing, this.#answers.readings(from))
    const schema = from.length > 1 ? from.slice(0, 1) : []
    const target = this.#find(this.#declared, [[...schema, ...to], ...this.#answers.readings(to)])
    if (!object) {
      // It may have been carried out already.
      const isDone = target && this.#existing.has(keyOf(target)) && !this.#ownerOf(from)
      if (isDone) this.#done.set(JSON.stringify(from), target)
      return Boolean(isDone)
    }
    if (target?.kind !== object.kind) {
      refuse(text, `no model declares a ${object.kind.toLowerCase()} ${to.join('.')}.`)
    }
    if (this.#objects.some(other => other.object === object || keyOf(other.to) === keyOf(target))) {
      refuse(text, 'another --rename has one of these names.')
    }
    if (keyOf(object) === keyOf(target)) return true
    this.#objects.push({ text, object, to: target })
    this.#answers.remember(pathTo(target), pathTo(object))
    return true
  }

  /** The declared table or enum of a member, which a flag may call by its old name too. */
  #ownerOf(member: Path): Nameable | undefined {
    const paths = this.#answers.readings(member.slice(0, -1))
    const former = this.#find(this.#existing, paths)
    const renamed = this.#objects.find(({ object }) => object === former)
    const owner = this.#find(this.#declared, renamed ? [...paths, pathTo(renamed.to)] : paths)
    return owner ?? this.#done.get(JSON.stringify(member.slice(0, -1)))
  }

  #addMember(text: string, path: Path, target: Path): void {
    const [from = '', to = ''] = [path.at(-1), target.at(-1)]
    const declared = this.#ownerOf(path)
    const owner = declared && this.#after(declared)
    if (!declared || !owner || (!owner.members.includes(from) && !owner.members.includes(to))) {
      refuse(
        text,
        `the migrations make no ${path.join('.')} that the models still have a place for.`,
      )
    }
    if (!declared.members.includes(to)) refuse(text, `the model of ${owner.name} has no ${to}.`)
    if (!owner.members.includes(from) || from === to) return
    const isRepeated = (other: MemberRename): boolean =>
      other.owner.id === owner.id && (other.from === from || other.to === to)
    if (this.#members.some(isRepeated)) refuse(text, 'another --rename has one of these names.')
    this.#members.push({ text, owner, from, to })
  }

  /** What holds a name that is wanted may be dropped, and until then needs another. */
  #aside(text: string, path: Path, taken: (name: string) => boolean): string {
    if (!this.#answers.says('drop', path)) {
      const name = this.#answers.spell(path)
      refuse(text, `${name} exists already. Rename it too, or give it up with --drop ${name}.`)
    }
    let number = 1
    while (taken(`tusq_dropped_${number}`)) number++
    this.#answers.allowDrop([...path.slice(0, -1), `tusq_dropped_${number}`])
    return `tusq_dropped_${number}`
  }

  #clearObjects(): void {
    for (const { text, to } of [...this.#objects]) {
      const object = this.#existing.get(keyOf(to))
      if (!object || this.#objects.some(other => other.object === object)) continue
      const name = this.#aside(text, pathTo(to), one => this.#after(sibling(to, one)) !== undefined)
      this.#objects.push({ text, object, to: sibling(object, name) })
    }
  }

  #clearMembers(): void {
    for (const { text, owner, to } of [...this.#members]) {
      const own = this.#members.filter(other => other.owner.id === owner.id)
      if (!owner.members.includes(to) || own.some(other => other.from === to)) continue
      const name = this.#aside(text, pathTo(owner, to), one => own.some(other => other.to === one))
      this.#members.push({ text, owner, from: to, to: name })
    }
  }
}
