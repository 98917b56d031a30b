/** An application that knows the starter only as an installed artifact. */
@NullMarked
package com.example.outside;

import org.jspecify.annotations.NullMarked;
