create table if not exists account (name varchar(20) primary key, bookings bigint not null);
create table if not exists ledger (
  position bigint generated always as identity,
  account varchar(20) not null,
  number bigint not null,
  primary key (account, number)
);
