// Operations on whole trees. They go by the data's structure, so a new node kind needs no code.
import { checkDepth } from '../common/limits.js'
import { SqlType } from '../types/sql-type.js'
import { type Node, TableRef } from './expression.js'
import type { FromItem, StatementNode } from './statement.js'

type Branch = Record<string, unknown>

function isBranch(value: unknown): value is Branch {
  if (typeof value !== 'object' || value === null) return false
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
}

/** Whether two expressions mean the same, with the same values. */
export function isSameNode(first: Node, second: Node): boolean {
  // A subquery that is written out twice has its own tables each time.
  const twins = new Map<unknown, unknown>()

  function isSame(a: unknown, b: unknown, depth: number): boolean {
    if (a === b) return true
    if (a instanceof TableRef) return twins.get(a) === b
    if (a instanceof SqlType && b instanceof SqlType) {
      return a.name === b.name && a.definition.modifier === b.definition.modifier
    }
    if (!isBranch(a) || !isBranch(b) || a.kind !== b.kind) return false
    if (a.kind === 'value') return a.text === b.text && isSame(a.type, b.type, depth)
    checkDepth(depth / 3)
    if (a.kind === 'select') {
      const others = b.from as FromItem[]
      for (const [i, item] of (a.from as FromItem[]).entries()) {
        twins.set(item.table, others[i]?.table)
      }
    }
    const keys = Object.keys(a)
    if (keys.length !== Object.keys(b).length) return false
    return keys.every(key => key === 'shape' || isSame(a[key], b[key], depth + 1))
  }

  return first.kind === second.kind && isSame(first, second, 0)
}

/** A tree with some tables, or some nodes, replaced by others. Whatever does not change is shared. */
export function replaceParts<Tree, Part extends TableRef | Node>(
  tree: Tree,
  replacements: ReadonlyMap<Part, Part>,
): Tree {
  const done = new Map<unknown, unknown>(replacements)

  function replace(value: unknown, depth: number): unknown {
    if (done.has(value)) return done.get(value)
    if (!isBranch(value) || value.kind === 'value') return value
    checkDepth(depth / 3)
    const entries = Object.entries(value).map(([key, child]) => {
      return [key, replace(child, depth + 1)] as const
    })
    let result: unknown = value
    if (entries.some(([key, child]) => child !== value[key])) {
      result = Array.isArray(value)
        ? entries.map(([, child]) => child)
        : Object.fromEntries(entries)
    }
    done.set(value, result)
    return result
  }

  return replace(tree, 0) as Tree
}

/** Every expression and statement in a tree, once each. It skips what `enters` declines. */
export function nodesIn(
  tree: Node | StatementNode | readonly (Node | StatementNode)[],
  enters: (node: Node | StatementNode) => boolean = () => true,
): (Node | StatementNode)[] {
  const nodes: (Node | StatementNode)[] = []
  // A set's loop also reaches what is added on the way.
  const found = new Set<unknown>([tree])
  for (const branch of found) {
    if (!isBranch(branch)) continue
    if ('kind' in branch) {
      const node = branch as unknown as Node | StatementNode
      nodes.push(node)
      if (node.kind === 'value' || !enters(node)) continue
    }
    for (const [key, child] of Object.entries(branch)) {
      if (key !== 'shape' && isBranch(child)) found.add(child)
    }
  }
  return nodes
}
