// The compiler cannot tell a getter that returns a bare column from a column, so it puts the getter
// in `Row` and `Insert`. At run time it is therefore a second name for that column.
import type { Aliases } from '../ast/projection.js'
import { Typed } from '../expr/typed.js'
import { Table } from './model.js'

const membersByPrototype = new WeakMap<object, PropertyDescriptorMap>()

/** The getters and the methods of a model, with those that it inherits. */
export function membersOf(prototype: object): PropertyDescriptorMap {
  let members = membersByPrototype.get(prototype)
  if (!members) {
    members = prototype instanceof Table ? { ...membersOf(Object.getPrototypeOf(prototype)) } : {}
    for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      const isMethod = typeof member.value === 'function' && key !== 'constructor'
      if (member.get || isMethod) members[key] = member
    }
    membersByPrototype.set(prototype, members)
  }
  return members
}

function keyOfColumn(view: object, getter: string): string | undefined {
  try {
    const value: unknown = Reflect.get(view, getter)
    if (!(value instanceof Typed)) return undefined
    return Object.entries(view).find(([, column]) => column.node === value.node)?.[0]
  } catch {
    // A getter that fails here is not one that only gives a column.
    return undefined
  }
}

const gettersByPrototype = new WeakMap<object, string[]>()

/** The aliases of a model's view. Each is asked again, as it may pick its column by a setting. */
export function aliasesOf(view: Table): Aliases | undefined {
  const prototype = Object.getPrototypeOf(view)
  let getters = gettersByPrototype.get(prototype)
  if (!getters) {
    getters = []
    // Known before any getter runs, since one may select the whole table itself.
    gettersByPrototype.set(prototype, getters)
    const all = Object.entries(membersOf(prototype))
    getters.push(...all.flatMap(([name, { get }]) => (get && keyOfColumn(view, name) ? name : [])))
  }
  if (getters.length === 0) return undefined
  return getters.map(name => [name, keyOfColumn(view, name) ?? name])
}
