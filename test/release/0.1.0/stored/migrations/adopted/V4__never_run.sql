create table legacy (id int);
