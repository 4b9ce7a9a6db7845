create table early (id int, name text);
