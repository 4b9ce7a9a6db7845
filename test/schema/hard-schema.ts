// What real databases hold, and what is easy to get wrong between a catalog and code.

export const hardSql = String.raw`
  create schema app;
  create extension citext;
  create type mood as enum ('ok', 'it''s "fine"');
  comment on type mood is 'How it goes.';
  create type app.mood as enum ('other');
  create type unused as enum ();
  create type only_in_a_check as enum ('a');
  create collation app.plain (provider = libc, locale = 'C');
  create domain code as varchar(5) not null default 'x' check (value <> '');
  create domain codes as code[];
  create domain positive as int check (value > 0) constraint "below a million" check (value < 1e6);
  create domain small as positive default 1;
  create domain handle as citext;
  create sequence app.invoice_number start 9007199254740993 cache 10;
  create sequence countdown as smallint increment -1;
  comment on sequence countdown is 'Spare.';

  create table team (
    id int8 generated always as identity primary key,
    lead_id int,
    name citext not null unique,
    code code,
    twice code not null,
    codes codes,
    size small,
    price numeric(8, 2) not null default 1.50,
    double numeric generated always as (price * 2) stored,
    moods mood[] not null default '{}',
    mood mood default 'it''s "fine"',
    grid int2[][],
    doc jsonb default '{"a": 1}',
    key uuid default gen_random_uuid(),
    created_at timestamptz(3) not null default now(),
    seen_at timestamp default current_timestamp,
    offset_days int default -1,
    views int8 default 0,
    likes int8 default '0',
    ratio real default 0.5,
    flag char(2) default 'no',
    label varchar(20) collate app.plain default null,
    invoice text default 'No. ' || nextval('app.invoice_number'),
    notice interval day to second(3),
    place point,
    during tstzrange,
    constraint in_range check (views between 1 and 10 and price >= 0),
    constraint label_known check (label in ('a', 'b')),
    constraint label_short check (label in ('a', 'b') or char_length(label) between 3 and 5),
    constraint left_nested check ((views > 0 and likes > 0) and ratio < 1),
    constraint right_nested check (views > 0 and (likes > 0 and ratio < 1)),
    constraint castable check (label::only_in_a_check = 'a'),
    constraint branches check (case when views > 1 then likes > 0 else true end)
  );
  comment on table team is 'A team.';
  comment on column team.price is E'Per month.\nWithout tax.';
  create index on team (lower(label) desc, (doc ->> 'a') collate "C" nulls first);
  create index by_doc on team using gin (doc jsonb_path_ops) where mood in ('ok', 'it''s "fine"');
  create unique index one_lead on team (lead_id) where lead_id is not null and not views > likes;

  create table member (
    id serial primary key,
    team_id int8 not null references team on delete cascade,
    mentor_id int constraint fk_mentor references member deferrable,
    desk int,
    unique (team_id, desk)
  );
  create table guest (id int not null default nextval('member_id_seq'), badge bigserial);
  alter sequence guest_badge_seq rename to badges;
  alter table team add unique (id), add unique (name);
  alter table team add foreign key (lead_id) references member;
  alter table team add foreign key (id, lead_id) references member (team_id, desk);
  create table retired (since date, check (since > '2000-01-01')) inherits (member);
  alter table retired alter id drop default;

  create table app.member (
    desk int, team_id int8, mood app.mood, primary key (team_id, desk),
    foreign key (team_id, desk) references member (team_id, desk) on update restrict
  ) partition by range (desk, team_id);
  create table app.member_low partition of app.member for values from (minvalue, minvalue) to (-1, 5);
  create table member_rest partition of app.member default with (toast.autovacuum_enabled = off);
  alter table member_rest add unique (desk);
  create table event (kind text, at timestamptz) partition by list (lower(kind) collate "C");
  create table event_known partition of event for values in ('it''s', null) partition by range (at);
  create table event_2024 partition of event_known
    for values from ('2024-01-01 00:00Z') to ('2025-01-01 00:00Z');

  create table error (
    a_column_with_a_name_that_goes_on_and_on_and_on_and_on_one int unique,
    a_column_with_a_name_that_goes_on_and_on_and_on_and_on_two int unique
  );
  create index on event_2024 using hash (kind);
  create index on event (kind);
  create index event_again on event_2024 (kind);
  create table archive (copy team, id int8 default nextval('team_id_seq'));
  create table nothing ();`
