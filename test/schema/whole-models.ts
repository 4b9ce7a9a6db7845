// Models that use all that a table can declare, and the SQL that a person would write for them.
import {
  column,
  defineCollation,
  defineDomain,
  defineSequence,
  defineTable,
  fn,
  Model,
  pg,
  sql,
} from 'tusq'

export const state = pg.enum('state', ['new', 'paid', 'void'])
export const ticket = defineSequence('ticket', {
  as: 'int4',
  start: 100,
  increment: 5,
  cycle: true,
})
export const bytewise = defineCollation('bytewise', { provider: 'libc', locale: 'C' })
export const email = defineDomain('email', pg.varchar(80), {
  collation: 'C',
  checks: value => ({ has_at: value.like('%@%') }),
  comment: 'An address.',
})
export const amount = defineDomain('amount', pg.numeric.precision(10, 2), {
  schema: 'app',
  notNull: true,
  default: 0,
  checks: value => ({ not_negative: value.gte(0) }),
})

export class Guest extends Model('guest') {
  id = column(pg.int8).primaryKey().serial()
  email = column(email).unique()
  others = column(pg.array(email)).nullable()
  name = column(pg.text).collation(bytewise).comment("As it's printed.")
  tags = column(pg.array(pg.text)).default([])
  visits = column(pg.int8).default(0)
  number = column(pg.int4).default(ticket.next())
  lastBooking = column(pg.int4).nullable()

  static table = defineTable<Guest>((g, t) => [
    t.comment('Whoever books.'),
    t.with({ fillfactor: 80, autovacuum_enabled: false }),
    t.primaryKey().named('pk_guest').include(g.name),
    t
      .uniqueIndex(fn.lower(g.name), g.number.desc().nullsLast())
      .nullsNotDistinct()
      .where(g.visits.gt(0))
      .where(sql`number % 2 = 0`),
    t.index(t.key(g.name, { opclass: 'text_pattern_ops', collation: 'POSIX', order: 'desc' })),
    t.index(g.tags).using('gin').with({ fastupdate: 'off' }).comment('For search.'),
    t
      .index(
        t.key(g.visits, {
          opclass: 'int8_bloom_ops',
          opclassOptions: { n_distinct_per_range: 20 },
        }),
      )
      .using('brin'),
    t.check('visits_in_range', g.visits.between(0, 1000)).comment('So far.'),
    t.check('named', g.name.notIn(['', '?'])).notValid(),
    t.foreignKey(g.lastBooking).references(Booking).onDelete('set null').deferrable('deferred'),
  ])
}

export class Booking extends Model('booking', { schema: 'app' }) {
  id = column(pg.int4).primaryKey().identity({ always: true, start: 10, cache: 2 })
  guestId = column(pg.int8).references(() => Guest)
  parentId = column(pg.int4).nullable()
  number = column(pg.int4).default(ticket.next())
  state = column(state).default('new')
  price = column(amount).default()
  during = column(pg.tstzrange)

  static table = defineTable<Booking>((b, t) => [
    t.uniqueIndex(b.guestId, b.id).include(b.state),
    t.unique(b.number, b.parentId).nullsNotDistinct().deferrable(),
    t
      .exclude([b.during, '&&'])
      .where(b.state.in(['new', 'paid']))
      .deferrable('deferred'),
    t
      .foreignKey(b.guestId, b.parentId)
      .references(Booking, parent => [parent.guestId, parent.id])
      .onDelete('set null', b.parentId)
      .onUpdate('cascade')
      .named('parent_of_same_guest')
      .notValid(),
    t.check('has_parent', b.parentId.isNotNull()).noInherit(),
  ])
}

export class OldBooking extends Model('old_booking') {
  id = column(pg.int4)
  guestId = column(pg.int8)
  parentId = column(pg.int4).nullable()
  number = column(pg.int4).default(ticket.next())
  state = column(state).default('void')
  price = column(amount).default()
  during = column(pg.tstzrange)
  reason = column(pg.text).nullable()

  static table = defineTable<OldBooking>((_, t) => [t.inherits(Booking)])
}

export class Visit extends Model('visit') {
  day = column(pg.date).primaryKey()
  guestId = column(pg.int8).primaryKey()
  counter = column(pg.int4).serial({ name: 'visit_counter', as: 'int8', min: 0 })

  static table = defineTable<Visit>((v, t) => [
    t.partitionBy('range', v.day),
    t.index(v.counter),
    t.foreignKey(v.guestId).references(Guest).matchFull(),
    t.partition('visit_old', { from: sql`MINVALUE`, to: '2024-01-01' }, [t.index(v.guestId)]),
    t.partition(['app', 'visit_new'], 'default', [
      t.partitionBy('hash', v.guestId),
      t.partition('visit_new_0', { modulus: 2, remainder: 0 }),
      t.partition('visit_new_1', { modulus: 2, remainder: 1 }, [t.check('odd', v.counter.ne(0))]),
    ]),
  ])
}

export class Scratch extends Model('scratch') {
  key = column(pg.citext)

  static table = defineTable<Scratch>((_, t) => [
    t.unlogged(),
    t.extension('citext'),
    t.constraint('key_is_unique', sql`UNIQUE (key)`),
  ])
}

export const wholeSql = `
  create schema app;
  create extension citext;
  create type state as enum ('new', 'paid', 'void');
  create sequence ticket as int start 100 increment 5 cycle;
  create collation bytewise (provider = libc, locale = 'C');
  create domain email as varchar(80) collate "C" constraint has_at check (value like '%@%');
  comment on domain email is 'An address.';
  create domain app.amount as numeric(10, 2) not null default 0
    constraint not_negative check (value >= 0);

  create table guest (
    id bigserial,
    email email not null unique,
    others email[],
    name text collate bytewise not null,
    tags text[] not null default '{}',
    visits bigint not null default 0 constraint visits_in_range check (visits between 0 and 1000),
    number int not null default nextval('ticket'),
    last_booking int,
    constraint pk_guest primary key (id) include (name)
  ) with (fillfactor = 80, autovacuum_enabled = false);
  comment on table guest is 'Whoever books.';
  comment on column guest.name is 'As it''s printed.';
  comment on constraint visits_in_range on guest is 'So far.';
  create unique index on guest (lower(name), number desc nulls last) nulls not distinct
    where visits > 0 and number % 2 = 0;
  create index on guest (name collate "POSIX" text_pattern_ops desc);
  create index on guest using gin (tags) with (fastupdate = off);
  comment on index guest_tags_idx is 'For search.';
  create index on guest using brin (visits int8_bloom_ops (n_distinct_per_range = 20));
  alter table guest add constraint named check (name not in ('', '?')) not valid;

  create table app.booking (
    id int generated always as identity (start 10 cache 2) primary key,
    guest_id bigint not null references guest,
    parent_id int constraint has_parent check (parent_id is not null) no inherit,
    number int not null default nextval('ticket'),
    state state not null default 'new',
    price app.amount,
    during tstzrange not null,
    unique nulls not distinct (number, parent_id) deferrable,
    exclude using gist (during with &&) where (state in ('new', 'paid')) initially deferred
  );
  create unique index on app.booking (guest_id, id) include (state);
  alter table app.booking add constraint parent_of_same_guest foreign key (guest_id, parent_id)
    references app.booking (guest_id, id) on update cascade on delete set null (parent_id) not valid;
  alter table guest add foreign key (last_booking) references app.booking
    on delete set null initially deferred;

  create table old_booking (state state not null default 'void', reason text) inherits (app.booking);

  create sequence visit_counter minvalue 0;
  create table visit (
    day date, guest_id bigint references guest match full,
    counter int not null default nextval('visit_counter'), primary key (day, guest_id)
  ) partition by range (day);
  alter sequence visit_counter owned by visit.counter;
  create index on visit (counter);
  create table visit_old partition of visit for values from (minvalue) to ('2024-01-01');
  create index on visit_old (guest_id);
  create table app.visit_new partition of visit default partition by hash (guest_id);
  create table app.visit_new_0 partition of app.visit_new for values with (modulus 2, remainder 0);
  create table app.visit_new_1 partition of app.visit_new (constraint odd check (counter <> 0))
    for values with (modulus 2, remainder 1);

  create unlogged table scratch (key citext not null constraint key_is_unique unique);`
