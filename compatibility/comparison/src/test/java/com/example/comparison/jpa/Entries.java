package com.example.comparison.jpa;

import org.springframework.data.jpa.repository.JpaRepository;

interface Entries extends JpaRepository<Entry, String> {}
