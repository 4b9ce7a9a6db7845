create table dropped_later (id int);
