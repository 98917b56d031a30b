/** A program written for release 0.1.0. The same class files run on that release and on the working tree. */
@NullMarked
package com.example.released;

import org.jspecify.annotations.NullMarked;
