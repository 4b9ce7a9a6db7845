create table sound (id int);
