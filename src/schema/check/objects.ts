// Compares the extensions, collations, enums, sequences and domains that tables rest on.
import type { Catalog, CatalogObject, CatalogSequence, CatalogType } from '../catalog/shapes.js'
import { collationSql, countingSql, words } from '../ddl/clauses.js'
import { withoutDefaults } from '../ddl/sequences.js'
import type {
  Blueprint,
  DomainBlueprint,
  ObjectBlueprint,
  SequenceBlueprint,
} from '../ddl/shapes.js'
import { checkOf } from '../live/rules.js'
import { countingIn, typeOfSequence } from '../live/sequences.js'
import { describeDefault } from './columns.js'
import { Findings } from './findings.js'
import { finderOf, type Lookup } from './lookup.js'
import { describeCheck } from './rules.js'

/** `compare` makes the findings for one that exists. */
function compareEach<Declared extends ObjectBlueprint, Actual extends CatalogObject>(
  sort: 'collation' | 'enum' | 'sequence' | 'domain',
  declared: readonly Declared[],
  existing: readonly Actual[],
  compare: (object: Declared, actual: Actual) => Findings,
): Findings[] {
  const find = finderOf(existing)
  return declared.map(object => {
    const actual = find(object)
    const findings = actual ? compare(object, actual) : new Findings(object)
    if (actual) findings.compare('wrong comment', object.comment, actual.comment)
    else findings.compare(`missing ${sort}`, sort === 'enum' ? 'an enum' : `a ${sort}`, undefined)
    return findings
  })
}

/** `checked` are the ids of the tables that have a model. Another's claim to it does not matter. */
function compareSequence(
  sequence: SequenceBlueprint,
  actual: CatalogSequence,
  lookup: Lookup,
  checked: ReadonlySet<string | undefined>,
): Findings {
  const findings = new Findings(sequence)
  const { type, ownedBy } = sequence
  findings.compare(
    'wrong sequence',
    words(`AS ${type}`, countingSql(withoutDefaults(sequence, type))),
    words(`AS ${typeOfSequence(actual)}`, countingSql(countingIn(actual))),
  )
  const owner = ownedBy || checked.has(actual.owner?.table) ? actual.owner : null
  const describeOwner = (table: string | undefined, column: string) => {
    return { text: `owned by ${column}`, shape: `${table} ${column}` }
  }
  findings.compare(
    'wrong sequence',
    ownedBy && describeOwner(lookup.table(ownedBy.table)?.id, ownedBy.column),
    owner && describeOwner(owner.table, owner.column),
  )
  return findings
}

function compareDomain(domain: DomainBlueprint, actual: CatalogType, lookup: Lookup): Findings {
  const typeSql = `${actual.baseSql}`
  const findings = new Findings(domain, [{ name: 'value', typeSql }])
  if (!lookup.isType(domain.type, actual.base, typeSql)) {
    findings.compare('wrong domain', domain.type, { text: typeSql, shape: '' })
  }
  const [ours, theirs] = [domain, actual].map(({ isNotNull }) =>
    isNotNull ? 'not null' : 'nullable',
  )
  findings.compare('wrong nullability', ours, theirs)
  findings.compare('wrong collation', domain.collation?.name, actual.collation?.name)
  findings.compare(
    'wrong default',
    describeDefault(domain.default, typeSql),
    describeDefault(actual.default, typeSql),
  )

  // A model cannot say that a domain's check is not valid.
  const existing = (actual.checks ?? []).map(check => ({ ...checkOf(check), isNotValid: false }))
  for (const name of new Set([...domain.checks, ...existing].map(check => check.name))) {
    const [declared, found] = [domain.checks, existing].map(checks =>
      checks.find(one => one.name === name),
    )
    const problem = declared ? (found ? 'wrong' : 'missing') : 'undeclared'
    findings.compare(
      `${problem} constraint`,
      declared && describeCheck(declared),
      found && describeCheck(found),
      { name },
    )
  }
  return findings
}

export function compareObjects(blueprint: Blueprint, catalog: Catalog, lookup: Lookup): Findings[] {
  const checked = new Set(blueprint.tables.flatMap(table => lookup.table(table)?.id ?? []))
  const typesOf = (kind: CatalogType['kind']): CatalogType[] =>
    catalog.types.filter(type => type.kind === kind)
  const extensions = blueprint.extensions.map(({ name }) => {
    const findings = new Findings({ schema: undefined, name })
    findings.compare(
      'missing extension',
      name,
      catalog.extensions.find(one => one.name === name)?.name,
    )
    return findings
  })
  return [
    ...extensions,
    ...compareEach('collation', blueprint.collations, catalog.collations, (collation, actual) => {
      const findings = new Findings(collation)
      findings.compare(
        'wrong collation',
        collationSql(collation),
        collationSql({ ...actual, comment: undefined }),
      )
      return findings
    }),
    ...compareEach('enum', blueprint.enums, typesOf('enum'), (type, actual) => {
      const findings = new Findings(type)
      const [ours, theirs] = [type, actual].map(({ labels }) => {
        return { text: `${labels?.join(', ')}`, shape: JSON.stringify(labels) }
      })
      findings.compare('wrong enum labels', ours, theirs)
      return findings
    }),
    ...compareEach('sequence', blueprint.sequences, catalog.sequences, (sequence, actual) => {
      return compareSequence(sequence, actual, lookup, checked)
    }),
    ...compareEach('domain', blueprint.domains, typesOf('domain'), (domain, actual) => {
      return compareDomain(domain, actual, lookup)
    }),
  ]
}
