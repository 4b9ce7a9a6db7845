alter table early add note text;
