// Ways to go through the parts of tables and partitions.
import type { IndexBlueprint, Rule } from '../../model/table/blueprint.js'
import type { PartContent } from '../../model/table/parts.js'
import type { RelationBlueprint } from './shapes.js'

type Rules = Pick<RelationBlueprint, 'constraints' | 'foreignKeys' | 'indexes'>

export function isRule(part: PartContent): part is Rule {
  return 'keys' in part || part.kind === 'check' || part.kind === 'raw'
}

/** Whether it is an index and not a constraint. */
export function isIndex(rule: Rule): boolean {
  return rule.kind === 'index' || rule.kind === 'unique index'
}

export function sortRules(rules: readonly Rule[]): Rules {
  return {
    constraints: rules.filter(rule => rule.kind !== 'foreign key').filter(rule => !isIndex(rule)),
    foreignKeys: rules.filter(rule => rule.kind === 'foreign key'),
    indexes: rules.filter((rule): rule is IndexBlueprint => isIndex(rule)),
  }
}

export function rulesOf({ constraints, foreignKeys, indexes }: Rules): Rule[] {
  return [...constraints, ...foreignKeys, ...indexes]
}

/** A table, and then its partitions at any depth, each after its parent. */
export function withPartitions(table: RelationBlueprint): RelationBlueprint[] {
  return [table, ...table.partitions.flatMap(withPartitions)]
}
