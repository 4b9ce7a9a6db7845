alter table legacy add note text;
