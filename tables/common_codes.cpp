#include "tables/common_codes.h"
