// Schemas, extensions and collations. They are created where they are missing, and never dropped.
import { BuildError } from '../../common/errors.js'
import { quoteName } from '../../common/quote.js'
import { nameSql } from '../../model/names.js'
import type { Catalog } from '../catalog/shapes.js'
import { collationSql } from '../ddl/clauses.js'
import { createExtension, createSchemas } from '../ddl/create.js'
import { commentOn } from '../ddl/create-tables.js'
import type { Blueprint } from '../ddl/shapes.js'

/** The types in `pg` that come from an extension of the same name. */
const EXTENSION_TYPES = ['citext', 'vector']

function missingExtensions(blueprint: Blueprint, catalog: Catalog): Blueprint['extensions'] {
  const types = [...blueprint.tables.flatMap(table => table.columns), ...blueprint.domains]
  const used = new Set(types.map(({ type }) => /^"?(\w+)/.exec(type)?.[1]))
  const others = [
    ...blueprint.extensions,
    ...blueprint.enums,
    ...blueprint.domains,
    ...catalog.types,
  ]
  const implied = EXTENSION_TYPES.filter(
    name => used.has(name) && !others.some(one => one.name === name),
  )
  return [...blueprint.extensions, ...implied.map(name => ({ schema: undefined, name }))].filter(
    ({ name }) => !catalog.extensions.some(extension => extension.name === name),
  )
}

function createCollations({ collations }: Blueprint, catalog: Catalog): string[] {
  return collations.flatMap(collation => {
    const existing = catalog.collations.find(({ schema, name, isVisible }) => {
      return name === collation.name && (collation.schema ? schema === collation.schema : isVisible)
    })
    const subject = `COLLATION ${nameSql(collation)}`
    if (!existing)
      return [
        `CREATE ${subject} ${collationSql(collation)}`,
        ...commentOn(subject, collation.comment),
      ]
    // The server puts an ICU locale into a standard form, so locales are not compared.
    if (
      existing.provider === collation.provider &&
      existing.isDeterministic === collation.isDeterministic
    )
      return []
    throw new BuildError(
      `The migrations define the collation ${collation.name} in another way, and one cannot be altered. Give the new one a new name.`,
    )
  })
}

export function foundations(blueprint: Blueprint, catalog: Catalog): string[] {
  const existing = new Set(
    catalog.schemas.map(name => `CREATE SCHEMA IF NOT EXISTS ${quoteName(name)}`),
  )
  return [
    ...createSchemas(blueprint).filter(statement => !existing.has(statement)),
    ...missingExtensions(blueprint, catalog).map(createExtension),
    ...createCollations(blueprint, catalog),
  ]
}
