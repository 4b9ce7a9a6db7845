import path from 'node:path'
import { type Database, sql } from 'tusq'
import { valuesOf } from '../migrate/support.js'
import { scratchFolder } from '../support/compile.js'

const isOurs = (namespace: string) =>
  `${namespace}::regnamespace::text !~ '^(pg_|information_schema)'`

const notOfExtension = (oid: string) =>
  `not exists (select from pg_depend where objid = ${oid} and deptype = 'e')`

/** The schema in the server's own words, read without any of tusq's code for it. */
export function dump(db: Database): Promise<unknown[]> {
  return valuesOf(
    db,
    `with rel as (select *, oid::regclass::text as name from pg_class
       where ${isOurs('relnamespace')} and relkind in ('r', 'p', 'i', 'I', 'S'))
     select concat_ws(' ', name, relkind, relpersistence, reloptions, pg_get_indexdef(oid),
       pg_get_partkeydef(oid), pg_get_expr(relpartbound, oid), obj_description(oid, 'pg_class'),
       (select string_agg(inhparent::regclass::text, ',' order by inhseqno)
         from pg_inherits where inhrelid = rel.oid),
       (select row(seqtypid::regtype, seqstart, seqincrement, seqmin, seqmax, seqcache, seqcycle)
         from pg_sequence where seqrelid = rel.oid),
       (select refobjid::regclass::text || '.' || attname from pg_depend, pg_attribute
         where relkind = 'S' and objid = rel.oid and (attrelid, attnum) = (refobjid, refobjsubid)))
     from rel
     union all
     select concat_ws(' ', name, attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
       attgenerated, nullif(attcollation, 0)::regcollation, pg_get_expr(adbin, adrelid),
       col_description(attrelid, attnum))
     from rel join pg_attribute on attrelid = rel.oid and attnum > 0 and not attisdropped
     left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum) where relkind in ('r', 'p')
     union all
     select concat_ws(' ', conrelid::regclass, contypid::regtype, conname, pg_get_constraintdef(oid),
       obj_description(oid, 'pg_constraint'))
     from pg_constraint where ${isOurs('connamespace')} and conname !~ '_not_null\\d*$'
     union all
     select concat_ws(' ', oid::regtype, format_type(typbasetype, typtypmod), typnotnull, typdefault,
       typcollation::regcollation, obj_description(oid, 'pg_type'),
       array(select enumlabel from pg_enum where enumtypid = pg_type.oid order by enumsortorder))
     from pg_type where typtype in ('d', 'e') and ${isOurs('typnamespace')} and ${notOfExtension('oid')}
     order by 1`,
  )
}

/** Drops all that is in the database. */
export async function empty(db: Database): Promise<void> {
  const schemas = `select oid::regnamespace from pg_namespace where ${isOurs('oid')}`
  const names = (await valuesOf(db, schemas)).join()
  await db.exec(sql.unsafe(`drop schema ${names} cascade; create schema public`))
}

/** Imports the source of a module. */
export function load(source: string): Promise<Record<string, unknown>> {
  return import(path.join(scratchFolder({ 'models.ts': source }), 'models.ts'))
}
