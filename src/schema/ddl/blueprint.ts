// From models to the plain data that DDL, the strict check and generated migrations work from.
import { BuildError } from '../../common/errors.js'
import type { ModelInfo } from '../../model/info.js'
import { nameSql, type QualifiedName } from '../../model/names.js'
import { domainOf } from '../../model/objects/domain.js'
import type { Rule, TableSettings } from '../../model/table/blueprint.js'
import type { PartContent } from '../../model/table/parts.js'
import { SqlType } from '../../types/sql-type.js'
import { type Models, modelsOf, objectsOf } from '../models.js'
import { columnsOf } from './columns.js'
import { definitionsOf, partsOf } from './model-parts.js'
import { Objects, sequenceBlueprint } from './objects.js'
import { isRule, sortRules, withPartitions } from './relations.js'
import type { Blueprint, ColumnBlueprint, RelationBlueprint, TableBlueprint } from './shapes.js'
import { usualName } from './usual-names.js'

function tableNameOf({ table }: ModelInfo): QualifiedName {
  return { schema: table.schema, name: table.name }
}

function covers(wide: ModelInfo, narrow: ModelInfo): boolean {
  const names = new Set(wide.columns.map(column => column.name))
  const definitions = definitionsOf(wide).map(held => held.definition)
  return (
    narrow.columns.every(({ name }) => names.has(name)) &&
    definitionsOf(narrow).every(({ definition }) => definitions.includes(definition))
  )
}

/** Of several models for one table, one has to have all that the others have. */
function widestModels(models: readonly ModelInfo[]): ModelInfo[] {
  const widest = new Map<string, ModelInfo>()
  for (const model of models) {
    const name = nameSql(tableNameOf(model))
    const other = widest.get(name)
    if (other && covers(other, model)) continue
    if (other && !covers(model, other)) {
      throw new BuildError(
        `Two models give ${name} different columns or definitions. Pass just one.`,
      )
    }
    widest.set(name, model)
  }
  return [...widest.values()]
}

function settingsOf(table: QualifiedName, parts: readonly PartContent[]): TableSettings {
  const settings: TableSettings = {}
  for (const part of parts) {
    if (part.kind !== 'settings') continue
    const repeated = Object.keys(part.settings).find(key => key in settings)
    if (repeated) throw new BuildError(`${table.name} sets its ${repeated} twice. Keep one.`)
    Object.assign(settings, part.settings)
  }
  return settings
}

function relationOf(
  table: QualifiedName,
  parts: readonly PartContent[],
  isWhole: boolean,
  objects: Objects,
): RelationBlueprint {
  for (const part of parts) {
    if (part.kind === 'extension') objects.addExtension(part.extension)
    if (part.kind === 'uses') part.objects.forEach(objects.use)
    if (part.kind === 'owns') {
      const ownedBy = { table, column: part.column }
      objects.addSequence({ ...sequenceBlueprint(part.sequence), ownedBy })
    }
    if (part.kind === 'primary key' && part.keys.length === 0) {
      throw new BuildError(`The primary key of the partition ${table.name} needs its columns.`)
    }
  }
  const named = (rule: Rule): Rule =>
    isWhole ? { ...rule, name: rule.name ?? usualName(table.name, rule) } : rule
  const settings = settingsOf(table, parts)
  const strategy = settings.partitionBy?.strategy
  const partitions = parts
    .filter(part => part.kind === 'partition')
    .map(({ table: { schema = table.schema, name }, bound, parts }) => {
      if (!strategy || (bound.kind !== 'default' && bound.kind !== strategy)) {
        throw new BuildError(
          `The bound of the partition ${name} does not suit ${table.name}. ` +
            'Declare its strategy with partitionBy, and give a bound of that sort.',
        )
      }
      return { ...relationOf({ schema, name }, parts, isWhole, objects), bound }
    })
  return { ...table, ...settings, ...sortRules(parts.filter(isRule).map(named)), partitions }
}

function withNotNull(column: ColumnBlueprint, parts: readonly PartContent[]): ColumnBlueprint {
  const part = parts.find(part => part.kind === 'not null' && part.column === column.name)
  return part?.kind === 'not null' ? { ...column, isNotNull: true, notNullName: part.name } : column
}

export function tableOf(model: ModelInfo, objects: Objects): TableBlueprint {
  const isWhole = definitionsOf(model).length > 0
  const columns = columnsOf(model, isWhole, objects)
  const parts = partsOf(model, objects)
  return {
    ...relationOf(tableNameOf(model), parts, isWhole, objects),
    isWhole,
    columns: columns.map(column => withNotNull(column, parts)),
  }
}

/** Indexes share their names with all of a schema, and other constraints with their table. */
function checkNames(tables: readonly TableBlueprint[]): void {
  const taken = new Map<string, string>()
  for (const table of tables.flatMap(withPartitions)) {
    const claim = (name: string | undefined, space: string | undefined): void => {
      if (name === undefined) return
      const key = JSON.stringify([table.schema, space, name])
      const other = taken.get(key)
      if (other !== undefined) {
        const owners = other === table.name ? other : `${other} and ${table.name}`
        throw new BuildError(
          `Two indexes or constraints of ${owners} are called ${name}. ` +
            'Remove one, or give it another name with named().',
        )
      }
      taken.set(key, table.name)
    }
    for (const { name } of [...table.constraints, ...table.foreignKeys]) claim(name, table.name)
    for (const rule of [...table.constraints, ...table.indexes]) {
      if ('keys' in rule) claim(rule.name, undefined)
    }
  }
}

/** What the models declare. Views are left out. */
export function blueprintOf(models: Models): Blueprint {
  const objects = new Objects()
  const infos = widestModels(modelsOf(models).filter(model => !model.table.view))
  const tables = infos.map(model => tableOf(model, objects))
  checkNames(tables)
  // A module written for 0.1.0 may export an enum that no column has, and DDL did not make it.
  const takesEnums = tables.length === 0 || tables.some(table => table.isWhole)
  for (const object of objectsOf(models)) {
    if (takesEnums || !(object instanceof SqlType) || domainOf(object)) objects.use(object)
  }
  return { ...objects.gathered(), tables }
}
