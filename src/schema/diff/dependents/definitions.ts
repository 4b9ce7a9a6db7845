// The hand-written objects that may stand in a change's way, with the SQL that makes them again.
import { quoteLiteral } from '../../../common/quote.js'
import type { Runner } from '../../../driver/runner.js'
import { sql } from '../../../dsl/sql.js'
import * as pg from '../../../types/pg.js'
import { commentOn, jsonList, type Raw } from '../../catalog/fragments.js'
import { type Access, accessOf, accessStatements, columnSettings } from './access.js'

export interface Dependent {
  readonly id: string
  /** As `DROP` calls it. */
  readonly kind: string
  /** What follows the kind in `DROP`. */
  readonly identity: string
  /** Its schema and name. For what is on a table, those of the table come first. */
  readonly path: string[]
  /** The id of the table or view that takes it along. */
  readonly host: string | null
  readonly create: string[]
}

interface Row extends Omit<Dependent, 'create'> {
  readonly definition: string
  readonly extras: string[]
  readonly access: Access | null
  readonly comment: string | null
}

function indexesOfView(): Raw {
  return sql`
    SELECT unnest(ARRAY[pg_get_indexdef(x.oid, 0, true),
      'COMMENT ON INDEX ' || x.oid::regclass || ' IS ' || quote_literal(${commentOn(sql`x`)})])
    FROM pg_index JOIN pg_class x ON x.oid = indexrelid WHERE indrelid = o.oid ORDER BY x.relname`
}

const views = sql`
  SELECT o.oid AS id, kind, o.oid::regclass::text AS identity, ARRAY[n.nspname, o.relname] AS path,
    NULL AS host,
    concat('CREATE ', kind, ' ', o.oid::regclass,
      ' WITH (' || array_to_string(o.reloptions, ', ') || ')',
      E' AS\\n', rtrim(pg_get_viewdef(o.oid, true), ';'),
      CASE WHEN NOT o.relispopulated THEN E'\\n  WITH NO DATA' END) AS definition,
    ARRAY(${indexesOfView()}) || ARRAY(
      SELECT unnest(${columnSettings} || ARRAY[
        concat('ALTER VIEW ', o.oid::regclass, ' ALTER COLUMN ', quote_ident(a.attname))
          || ' SET DEFAULT ' || pg_get_expr(adbin, adrelid),
        concat('COMMENT ON COLUMN ', o.oid::regclass, '.', quote_ident(a.attname))
          || ' IS ' || quote_literal(${commentOn(sql`o`, sql`a.attnum`)})])
      FROM pg_attribute a LEFT JOIN pg_attrdef ON (adrelid, adnum) = (a.attrelid, a.attnum)
      WHERE a.attrelid = o.oid AND a.attnum > 0 ORDER BY a.attnum) AS extras,
    ${accessOf(sql`o.relacl`, sql`o.relowner`, sql`'r'`)} AS access, ${commentOn(sql`o`)} AS comment
  FROM pg_class o JOIN pg_namespace n ON n.oid = o.relnamespace,
    concat(CASE o.relkind WHEN 'm' THEN 'MATERIALIZED ' END, 'VIEW') AS kind
  WHERE o.relkind IN ('v', 'm')`

const functions = sql`
  SELECT o.oid AS id, CASE o.prokind WHEN 'p' THEN 'PROCEDURE' ELSE 'FUNCTION' END AS kind,
    o.oid::regprocedure::text AS identity, ARRAY[n.nspname, o.proname] AS path, NULL AS host,
    rtrim(pg_get_functiondef(o.oid), E'\\n') AS definition, '{}'::text[] AS extras,
    ${accessOf(sql`o.proacl`, sql`o.proowner`, sql`'f'`)} AS access, ${commentOn(sql`o`)} AS comment
  FROM pg_proc o JOIN pg_namespace n ON n.oid = o.pronamespace WHERE o.prokind IN ('f', 'p')`

interface OnTable {
  readonly kind: Raw
  readonly catalog: Raw
  readonly name: Raw
  readonly table: Raw
  readonly definition: Raw
  /** The code that says when a trigger or a rule fires. */
  readonly firing: Raw
  readonly condition: Raw
}

function onTable({ kind, catalog, name, table, definition, firing, condition }: OnTable): Raw {
  return sql`
    SELECT o.oid AS id, ${kind} AS kind,
      concat(quote_ident(${name}), ' ON ', c.oid::regclass) AS identity,
      ARRAY[n.nspname, c.relname, ${name}] AS path, c.oid AS host, ${definition} AS definition,
      ARRAY['ALTER TABLE ' || c.oid::regclass || CASE ${firing} WHEN 'D' THEN ' DISABLE '
        WHEN 'R' THEN ' ENABLE REPLICA ' WHEN 'A' THEN ' ENABLE ALWAYS ' END
        || ${kind} || ' ' || quote_ident(${name})] AS extras,
      NULL AS access, ${commentOn(sql`o`)} AS comment
    FROM ${catalog} o JOIN pg_class c ON c.oid = ${table}
    JOIN pg_namespace n ON n.oid = c.relnamespace WHERE ${condition}`
}

const triggers = onTable({
  kind: sql`'TRIGGER'`,
  catalog: sql`pg_trigger`,
  name: sql`o.tgname`,
  table: sql`o.tgrelid`,
  definition: sql`pg_get_triggerdef(o.oid, true)`,
  firing: sql`o.tgenabled`,
  condition: sql`NOT o.tgisinternal AND o.tgparentid = 0`,
})

const rules = onTable({
  kind: sql`'RULE'`,
  catalog: sql`pg_rewrite`,
  name: sql`o.rulename`,
  table: sql`o.ev_class`,
  definition: sql`rtrim(pg_get_ruledef(o.oid, true), ';')`,
  firing: sql`o.ev_enabled`,
  condition: sql`o.rulename <> '_RETURN'`,
})

const policies = onTable({
  kind: sql`'POLICY'`,
  catalog: sql`pg_policy`,
  name: sql`o.polname`,
  table: sql`o.polrelid`,
  definition: sql`concat('CREATE POLICY ', quote_ident(o.polname), ' ON ', c.oid::regclass,
    CASE WHEN NOT o.polpermissive THEN ' AS RESTRICTIVE' END,
    CASE o.polcmd WHEN 'r' THEN ' FOR SELECT' WHEN 'a' THEN ' FOR INSERT'
      WHEN 'w' THEN ' FOR UPDATE' WHEN 'd' THEN ' FOR DELETE' END,
    ' TO ' || nullif(array_to_string(o.polroles::regrole[], ', '), '-'),
    E'\\n  USING (' || pg_get_expr(o.polqual, c.oid, true) || ')',
    E'\\n  WITH CHECK (' || pg_get_expr(o.polwithcheck, c.oid, true) || ')')`,
  firing: sql`'O'::text`,
  condition: sql`true`,
})

const statistics = sql`
  SELECT o.oid AS id, 'STATISTICS' AS kind, format('%I.%I', n.nspname, o.stxname) AS identity,
    ARRAY[n.nspname, o.stxname] AS path, o.stxrelid AS host,
    pg_get_statisticsobjdef(o.oid) AS definition, '{}'::text[] AS extras, NULL AS access,
    ${commentOn(sql`o`)} AS comment
  FROM pg_statistic_ext o JOIN pg_namespace n ON n.oid = o.stxnamespace WHERE true`

const casts = sql`
  SELECT o.oid AS id, 'CAST' AS kind, identity,
    ARRAY[current_schema::text, concat(o.castsource::regtype, ' AS ', o.casttarget::regtype)] AS path,
    NULL AS host,
    concat('CREATE CAST ', identity,
      CASE o.castmethod WHEN 'f' THEN ' WITH FUNCTION ' || o.castfunc::regprocedure
        WHEN 'i' THEN ' WITH INOUT' ELSE ' WITHOUT FUNCTION' END,
      CASE o.castcontext WHEN 'a' THEN ' AS ASSIGNMENT' WHEN 'i' THEN ' AS IMPLICIT' END) AS definition,
    '{}'::text[] AS extras, NULL AS access, ${commentOn(sql`o`)} AS comment
  FROM pg_cast o, format('(%s AS %s)', o.castsource::regtype, o.casttarget::regtype) AS identity
  WHERE true`

function dependentOf({ definition, extras, access, comment, ...object }: Row): Dependent {
  const { kind, identity } = object
  const create = [
    definition,
    ...(access ? accessStatements(kind, identity, access) : []),
    ...extras.filter(Boolean),
    ...(comment === null ? [] : [`COMMENT ON ${kind} ${identity} IS ${quoteLiteral(comment)}`]),
  ]
  return { ...object, create }
}

/** Those among `ids` that can be made again, in the same order. */
export async function readDependents(db: Runner, ids: Iterable<string>): Promise<Dependent[]> {
  const oids = [...ids].filter(id => /^\d+$/.test(id))
  if (oids.length === 0) return []
  const found = new Map<string, Row>()
  for (const objects of [views, functions, triggers, rules, policies, statistics, casts]) {
    const list = jsonList(sql`${objects} AND o.oid = ANY (${oids}::oid[])`)
    const query = sql`SELECT ${list} AS rows`.rows({ rows: pg.json<Row[]>() })
    for (const row of (await db.one(query, { prepare: false })).rows) found.set(row.id, row)
  }
  return oids.flatMap(id => found.get(id) ?? []).map(dependentOf)
}
