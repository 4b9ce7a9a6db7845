// Two small tables whose rows are chosen to expose wrong results.
import { column, Model, pg } from 'tusq'

export class Shelf extends Model('shelf') {
  id = column(pg.int4).primaryKey()
  name = column(pg.text)
  note = column(pg.text).nullable()
  open = column(pg.bool).default(false)
}

export class Book extends Model('book') {
  id = column(pg.int4).primaryKey()
  shelfId = column(pg.int4)
  name = column(pg.text).nullable()
  big = column(pg.int8)
  price = column(pg.numeric)
  at = column(pg.timestamptz)
}

export const librarySql = `
  create table shelf (id int primary key, name text not null, note text, open bool not null default false);
  create table book (
    id int primary key, shelf_id int not null, name text, big int8 not null,
    price numeric not null, at timestamptz not null
  );
  insert into shelf values (1, 'a_b', null, true), (2, 'axb', 'x', false), (3, 'c', null, false);
  insert into book values
    (10, 1, null, 9007199254740993, 12345678901234567.80, '2024-03-01 12:00:00.123456Z'),
    (11, 1, 't', 1, 1, '2024-03-02 12:00Z');
`
