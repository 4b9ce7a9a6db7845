// Who owns an object and who may use it, so that one that is made again can be given the same.
import type { Runner } from '../../../driver/runner.js'
import { sql } from '../../../dsl/sql.js'
import * as pg from '../../../types/pg.js'
import { jsonList, type Raw } from '../../catalog/fragments.js'

export interface Access {
  /** Null for the user who runs the migrations, whose name may be another on the real server. */
  readonly owner: string | null
  /** Those whom a new object would give privileges, where that may differ from `grants`. */
  readonly presumed: string[]
  readonly grants: { role: string; privileges: string[]; isGrantable: boolean }[]
}

const roleName = sql`CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END`

/** `code` is the letter for the kind of object in `pg_default_acl`. */
export function accessOf(acl: Raw, owner: Raw, code: Raw): Raw {
  const builtIn = sql`acldefault(translate(${code}, 'S', 's')::"char", ${owner})`
  const presumed = sql`
    SELECT DISTINCT ${roleName}
    FROM (SELECT ${builtIn} UNION ALL SELECT defaclacl FROM pg_default_acl WHERE defaclobjtype = ${code})
      AS given (list), aclexplode(list)
    WHERE grantee <> ${owner} ORDER BY 1`
  const grants = sql`
    SELECT ${roleName} AS role, array_agg(DISTINCT privilege_type) AS privileges,
      is_grantable AS "isGrantable"
    FROM aclexplode(coalesce(${acl}, ${builtIn})) WITH ORDINALITY WHERE grantee <> ${owner}
    GROUP BY grantee, is_grantable ORDER BY min(ordinality)`
  const isUntouched = sql`
    ${acl} IS NULL AND NOT EXISTS (SELECT FROM pg_default_acl WHERE defaclobjtype = ${code})`
  return sql`json_build_object(
    'owner', nullif(${owner}::regrole::text, quote_ident(current_user)),
    'presumed', ARRAY(SELECT * FROM (${presumed}) AS roles WHERE NOT (${isUntouched})),
    'grants', CASE WHEN ${isUntouched} THEN '[]' ELSE ${jsonList(grants)} END)`
}

/** All that a table has in PostgreSQL 15. A later one adds MAINTAIN, which 15 would refuse. */
const ALL_ON_TABLE = ['DELETE', 'INSERT', 'REFERENCES', 'SELECT', 'TRIGGER', 'TRUNCATE', 'UPDATE']

export function accessStatements(kind: string, identity: string, access: Access): string[] {
  const { owner, presumed, grants } = access
  const object = kind.endsWith('VIEW') ? identity : `${kind} ${identity}`
  return [
    ...(owner ? [`ALTER ${kind} ${identity} OWNER TO ${owner}`] : []),
    ...(presumed.length > 0 ? [`REVOKE ALL ON ${object} FROM ${presumed.join(', ')}`] : []),
    ...grants.map(({ role, privileges, isGrantable }) => {
      const isAll = ALL_ON_TABLE.every(privilege => privileges.includes(privilege))
      const list = isAll ? 'ALL' : privileges.join(', ')
      return `GRANT ${list} ON ${object} TO ${role}${isGrantable ? ' WITH GRANT OPTION' : ''}`
    }),
  ]
}

/** The statements that give the column with the alias `a` its grants and its statistics target. */
export const columnSettings: Raw = sql`(ARRAY(
  SELECT concat('GRANT ', privilege_type, ' (', quote_ident(a.attname), ') ON ', a.attrelid::regclass,
    ' TO ', ${roleName}, CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
  FROM aclexplode(a.attacl) ORDER BY 1
) || ARRAY(
  SELECT format('ALTER TABLE %s ALTER COLUMN %I SET STATISTICS %s',
    a.attrelid::regclass, a.attname, a.attstattarget)
  WHERE a.attstattarget >= 0))`

/** What has been set by hand on the things that a plan may make anew. */
export interface Settings {
  /** By the id of a table or a column: what sets it again. */
  readonly statements: Partial<Record<string, string[]>>
  /** By the id of a table, a sequence or a type. */
  readonly access: Partial<Record<string, Access>>
}

const statements = sql`
  SELECT concat(a.attrelid, '.', a.attname), ${columnSettings} FROM pg_attribute a
  WHERE a.attrelid >= 16384 AND (a.attacl IS NOT NULL OR a.attstattarget >= 0)
  UNION ALL
  SELECT o.oid::text, ARRAY(
    SELECT concat('ALTER TABLE ', o.oid::regclass, ' ', action) FROM (VALUES
      (o.relrowsecurity, 'ENABLE ROW LEVEL SECURITY'),
      (o.relforcerowsecurity, 'FORCE ROW LEVEL SECURITY'),
      (o.relreplident = 'f', 'REPLICA IDENTITY FULL')) AS setting (isSet, action)
    WHERE isSet)
  FROM pg_class o WHERE o.oid >= 16384 AND o.relkind IN ('r', 'p')`

const access = sql`
  SELECT o.oid, ${accessOf(sql`o.relacl`, sql`o.relowner`, sql`code`)}
  FROM pg_class o, CAST(CASE o.relkind WHEN 'S' THEN 'S' ELSE 'r' END AS "char") AS code
  WHERE o.oid >= 16384 AND o.relkind IN ('r', 'p', 'S')
  UNION ALL
  SELECT o.oid, ${accessOf(sql`o.typacl`, sql`o.typowner`, sql`'T'`)}
  FROM pg_type o WHERE o.oid >= 16384 AND o.typtype IN ('e', 'd')`

function byId(rows: Raw): Raw {
  return sql`(SELECT coalesce(json_object_agg(id, item), '{}') FROM (${rows}) AS entry (id, item))`
}

const settings = sql`
  SELECT json_build_object('statements', ${byId(statements)}, 'access', ${byId(access)}) AS settings
`.rows({ settings: pg.json<Settings>() })

export async function readSettings(db: Runner): Promise<Settings> {
  return (await db.one(settings, { prepare: false })).settings
}
